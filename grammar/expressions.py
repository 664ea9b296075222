"""Arithmetic on a rule's parameters."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
COMPARISONS = {
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
}

# The kinds of postfix instruction: these two, then the operators in the order of ARITHMETIC.
CONSTANT, PARAMETER = 0, 1
_OPERATOR_CODES = {sign: code for code, sign in enumerate(ARITHMETIC, start=2)}


@dataclass(frozen=True, slots=True)
class Param:
    """One of the enclosing rule's parameters, by position."""

    index: int


@dataclass(frozen=True, slots=True)
class Binary:
    """`left sign right`, for a sign in `+ - * /`."""

    sign: str
    left: "Expression"
    right: "Expression"


Expression = float | Param | Binary


def evaluate(expression: Expression, values: Sequence[float], integer: bool = False) -> float:
    """Compute an expression. Division by zero and any non-finite result give 0."""
    if isinstance(expression, Param):
        result = values[expression.index]
    elif isinstance(expression, Binary):
        left = evaluate(expression.left, values, integer)
        right = evaluate(expression.right, values, integer)
        undefined = expression.sign == "/" and right == 0
        result = 0.0 if undefined else ARITHMETIC[expression.sign](left, right)
    else:
        result = expression
    if not math.isfinite(result):
        return 0.0
    return float(math.trunc(result)) if integer else result


def add_postfix(expression: Expression, words: list[float]) -> None:
    """Add an expression to a list, as (kind, value) instructions for a stack machine."""
    if isinstance(expression, Binary):
        add_postfix(expression.left, words)
        add_postfix(expression.right, words)
        words += _OPERATOR_CODES[expression.sign], 0
    elif isinstance(expression, Param):
        words += PARAMETER, expression.index
    else:
        words += CONSTANT, expression if math.isfinite(expression) else 0
