"""`train`, its PPO, and the policy that limbs share."""

import csv
import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np
import pytest
import torch
from pytorch_optimizer import SOAP
from replica_loops import fitting, layers_and_targets, misfit, sums

from lindenform.cli.main import main
from lindenform.creatures.body_figures import kinematic_tree
from lindenform.envs import load_policy
from lindenform.envs.benchmark.bodies import load_body
from lindenform.envs.benchmark.cycles import Cycles, Tokens
from lindenform.experiments.learning import ppo
from lindenform.experiments.learning.branches import BRANCHES, Branches
from lindenform.experiments.learning.designs import designs_of
from lindenform.experiments.learning.optimizer import SharedOptimizer
from lindenform.experiments.learning.replicas import Replica, replicated
from lindenform.experiments.learning.settings import LearnerSettings
from lindenform.experiments.learning.training import learning_setup
from lindenform.experiments.learning.variants import Variants
from lindenform.tasks import InputError, compare, load_design, train, walk

ID = "Lindenform/Locomotion-v1"
TINY = {"steps": 64, "workers": 1, "media": False, "audit": False}
TINY["ppo"] = {"episodes": 2, "width": 8}
CHAIN = "kind: creature\nservo: xm430\nplan: open\nstart: forward(1) {0} {0} {0} forward(1)"
SAMPLE = Path(__file__).parents[2] / "envs/samples/policy-3.json"


def distances(policy, count=8, steps=90, **options):
    env = gymnasium.make_vec(ID, count, observation="limbs", **options)
    seen, _ = env.reset(seed=1)
    for _ in range(steps):
        seen, *_, info = env.step(policy(seen))
    return info["x_position"]


def test_it_learns_to_go_forward(tmp_path):
    design = "body-0002"
    result = train(
        design, tmp_path, **{**TINY, "steps": 600_000, "ppo": {"episodes": 8, "width": 24}}
    )
    assert distances(load_policy(result.policy), design=design).min() > 0.15
    rows = list(csv.DictReader((tmp_path / "learning.csv").open()))
    assert float(rows[-1]["speed_m_s"]) > float(rows[0]["speed_m_s"]) + 0.05


def test_the_loss_is_the_clipped_objective_of_gaussian_densities():
    torch.manual_seed(0)
    owners, std = torch.tensor([0, 0, 1, 1, 1]), 0.2
    old, noise, gains = torch.randn(5, 3), torch.randn(5, 7, 3), torch.randn(2, 7)
    new, tried = old + 0.02 * torch.randn(5, 3), old[:, None] + std * noise
    after, before = (
        torch.distributions.Normal(mean[:, None], std).log_prob(tried).sum(dim=2)
        for mean in (new, old)
    )
    ratio = torch.stack([(after - before)[owners == body].sum(dim=0) for body in (0, 1)]).exp()
    assert 0 < ((ratio - 1).abs() > 0.2).sum() < ratio.numel()
    expected = -torch.minimum(ratio * gains, ratio.clamp(0.8, 1.2) * gains).mean()
    decision = ppo.Decision(Tokens(None, None, owners, None, gains, None), old, noise, gains)
    assert ppo.loss(new, decision, std).item() == pytest.approx(expected.item(), abs=1e-5)


def test_branches_start_from_one_state_and_leave_no_trace_on_the_episode():
    designs = [load_design("body-0000"), load_design("scuttler")]
    setup, chance = learning_setup(designs, 16, {"push": 1}), np.random.default_rng(0)
    calm, wild = (Branches(setup, 3, 5, seed=0) for _ in range(2))
    for _ in range(7):
        own = chance.normal(0, 0.2, (len(calm.tokens.limbs), 1, 3)).repeat(BRANCHES, 1).astype("f")
        tried = own + chance.normal(0, 0.2, own.shape).astype("f") * (np.arange(16) > 1)[:, None]
        same, varied = calm.advance(own).rewards, wild.advance(tried).rewards
        assert (same == same[:, :1]).all()
        assert (varied[:, :2] == same[:, :2]).all()
        assert (varied[:, 2:] != same[:, 2:]).any()
        assert (calm.tokens.limbs == wild.tokens.limbs).all()


def test_an_episode_of_training_is_one_of_the_environment():
    calm, policy = {"noise_rad": 0, "randomize": False, "rate_hz": 120}, load_policy(SAMPLE)
    episodes, cycles = (
        Branches(learning_setup([load_design("body-0000")], 0, calm), 1, 20, 0),
        Cycles(),
    )
    env = gymnasium.make_vec(ID, 1, design="body-0000", observation="limbs", **calm)
    cycles.watch(seen := env.reset(seed=0)[0])
    for _ in range(3):
        episodes.advance(policy.oscillators(episodes.tokens)[:, None].repeat(BRANCHES, 1))
        cycles.begin(due := np.ones(1, bool), policy.oscillators(cycles.tokens(due)))
        for _ in range(15):
            cycles.watch(seen := env.step(cycles.actions())[0])
    assert np.abs(seen["limbs"][..., 0]).max() > 0.02
    assert episodes.tokens.limbs == pytest.approx(cycles.tokens(due).limbs, abs=1e-3)


@pytest.mark.parametrize("name", ["body-0000", "scout", "quadruped"])
def test_variants_differ_but_keep_the_tree_and_the_servo(name):
    own = load_body(design := load_design(name))
    bodies, again = (
        [each.body.robot.body for each in Variants([design], [own]).drawn(12, seed=0)]
        for _ in range(2)
    )
    assert len({body.digest for body in bodies}) > 4
    assert {kinematic_tree(body) for body in bodies} == {kinematic_tree(own.robot.body)}
    assert {body.servo for body in bodies} == {own.robot.body.servo}
    assert [body.digest for body in again] == [body.digest for body in bodies]


def test_no_variant_of_the_training_bodies_has_a_tree_that_is_held_out():
    designs, unseen = (designs_of(f"bodies/{split}")[0] for split in ("train", "unseen"))
    drawn = Variants(designs, [*map(load_body, designs)]).drawn(300, seed=0)
    trees = {kinematic_tree(each.body.robot.body) for each in drawn}
    assert len(trees) > 80
    assert not trees & {kinematic_tree(load_body(each).robot.body) for each in unseen}


def test_lineages_drift_through_the_children_that_earn_most():
    designs = designs_of("bodies/validation")[0][:12]
    variants, masses = Variants(designs, [*map(load_body, designs)]), []
    for seed in range(8):
        generation = variants.drawn(40, seed)
        masses.append([each.body.robot.body.mass_kg for each in generation])
        variants.select(generation, np.array([np.nan, *masses[-1][1:]]))
    assert np.mean(masses[-2:]) > 1.1 * np.mean(masses[0])


def test_each_body_is_credited_with_the_rewards_of_its_own_episodes():
    episodes = Branches(learning_setup(designs_of("bodies/unseen")[0][:3], 16, {}), 1, 9, seed=0)
    still = np.zeros((len(episodes.tokens.limbs), BRANCHES, 3), "f")
    earned = np.mean([episodes.advance(still).rewards[0, 0] for _ in range(3)])
    assert np.sort(episodes.mean_rewards()) == pytest.approx([earned, np.nan, np.nan], nan_ok=True)


def test_the_padded_network_in_16_bits_gives_the_policys_oscillators():
    policy, designs = load_policy("pretrained"), designs_of("bodies/unseen")[0][:3]
    tokens = Branches(learning_setup(designs, 16, {}), 3, 9, seed=0).tokens
    assert len(tokens.limbs) % 32
    agent = ppo.Agent(
        tokens, LearnerSettings(width=policy.width, depth=policy.depth, bfloat16=True)
    )
    agent.load_state_dict({name: torch.tensor(part) for name, part in policy.weights.items()})
    found = agent(Tokens(*map(torch.from_numpy, tokens))).detach().numpy()
    assert found == pytest.approx(policy.oscillators(tokens), abs=0.02)


def test_every_replica_gets_the_sum():
    with replicated(partial(sums, None), 3) as totals:
        assert list(totals) == [6, 21]


def test_replicas_step_as_soap_does_on_all_their_data():
    layers, targets = layers_and_targets()
    soap = SOAP(layers, lr=0.1, betas=(0.9, 0.99), weight_decay=0.05)
    for _ in range(5):
        soap.zero_grad()
        for rank in range(2):
            (misfit(layers, targets, slice(rank, None, 2)) / 2).backward()
        soap.step()
    with replicated(fitting, 2) as fits:
        (shared,) = fits
    for found, expected, first in zip(shared, layers, layers_and_targets()[0], strict=True):
        assert torch.equal(found, expected)
        assert not torch.allclose(found, first, atol=0.1)


@pytest.mark.parametrize(("slope", "clipped"), [((3, 4), (0.6, 0.8)), ((0.3, 0.4), (0.3, 0.4))])
def test_the_mean_gradient_is_clipped_to_a_norm_of_one(slope, clipped):
    layer, twins = torch.zeros(2, requires_grad=True), Replica(0, 2, lambda vector: 2 * vector)
    SharedOptimizer([layer], twins).step((layer * torch.tensor(slope)).sum(), 0.1)
    assert layer.grad.tolist() == pytest.approx(clipped)


@pytest.mark.parametrize(("fault", "error"), [("dies", OSError), ("raises", ValueError)])
def test_the_failure_of_a_replica_ends_the_training(fault, error):
    with pytest.raises(error), replicated(partial(sums, fault), 2) as totals:
        list(totals)


def test_two_processes_train_one_network_repeatably(tmp_path):
    own = {**TINY, "steps": 40_000, "ppo": {"episodes": 32, "width": 8}}
    first, again, alone = (
        train("body-0002", tmp_path / name, **{**own, "workers": workers}).policy.read_text()
        for name, workers in (("a", 2), ("b", 2), ("c", 1))
    )
    assert first == again != alone


def test_numpy_and_pytorch_give_the_same_oscillators_on_a_mix_of_bodies():
    env = gymnasium.make_vec(ID, 16, designs="bodies/unseen", observation="limbs", height_scan=True)
    (cycles := Cycles()).watch(env.reset(seed=0)[0])
    for _ in range(15):
        due = cycles.watch(env.step(env.action_space.sample())[0])
    agent = ppo.Agent(tokens := cycles.tokens(due), LearnerSettings(width=16, depth=2))
    theirs = agent(Tokens(*map(torch.from_numpy, tokens))).detach().numpy()
    assert agent.policy({}).oscillators(tokens) == pytest.approx(theirs, abs=1e-5)
    assert theirs.std() > 0.01


def test_a_body_moves_alike_with_its_servos_mounted_the_other_way_round():
    policy, turned = load_policy(SAMPLE), []
    for bone in (
        "clockwise(1) revolute-2 counter-clockwise(1)",
        "counter-clockwise(1) revolute-2 clockwise(1)",
    ):
        env = gymnasium.make_vec(ID, 1, design=CHAIN.format(bone), observation="limbs", noise_rad=0)
        seen, _ = env.reset(seed=0)
        for _ in range(20):
            seen = env.step(action := policy(seen))[0]
        turned.append(action)
    assert np.abs(turned[0]).max() > 0.02
    assert turned[1] == pytest.approx(-turned[0], abs=2e-3)


def test_a_policy_walks_in_a_trial_as_it_does_in_the_environment():
    env = gymnasium.make(ID, design="body-0000", observation="limbs", noise_rad=0)
    (seen, _), policy = env.reset(seed=0), load_policy(SAMPLE)
    for _ in range(63):
        seen, *_ = env.step(policy(seen))
    conditions = {"rate_hz": 120, "solver_iterations": 20, "noise_rad": 0, "seconds": 0.1}
    trace = walk("body-0000", policy=SAMPLE, trace=True, **conditions).trace
    assert np.abs(trace.joint_rad[-1]).max() > 0.05
    assert trace.joint_rad[-1] == pytest.approx(seen["limbs"][:, 0] * np.pi / 2, abs=0.02)


def test_a_policy_runs_without_pytorch():
    code = "import sys, gymnasium; from lindenform.envs import load_policy"
    code += f"; env = gymnasium.make('{ID}', engine='batch', observation='limbs')"
    code += f"; env.step(load_policy({str(SAMPLE)!r})(env.reset()[0]))"
    code += "; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_command_reports_on_one_body_and_keeps_its_results(
    tmp_path, capsys, short_films, monkeypatch
):
    monkeypatch.setattr("lindenform.experiments.learning.protocol.EPISODE_STEPS", 5)
    monkeypatch.setattr(
        "lindenform.experiments.learning.training._AUDIT", {"seconds": 0.1, "rate_hz": 60}
    )
    # The first paddling alone can pass so short an audit.
    monkeypatch.setattr(ppo, "paddling", lambda *sizes, own=ppo.paddling: 0 * own(*sizes))
    line = f"train body-0001 --steps 1e2 --workers 1 --json --out {tmp_path}".split()
    with pytest.raises(SystemExit, match="0"):
        main(line)
    figures = json.loads(capsys.readouterr().out)
    assert figures["passed"] is False
    assert abs(figures["pace_share"]) < 0.1
    report = Path(figures["report"]).read_text("utf-8")
    assert all(part in report for part in ("<video", "<img", "Failed the audit"))
    with pytest.raises(SystemExit, match="2"):
        main(line)
    assert "already holds results" in capsys.readouterr().err


def test_a_seed_decides_a_training_and_it_can_go_on(tmp_path):
    before = torch.get_rng_state().tolist(), torch.get_num_threads()
    first, again, other = (
        train(["body-0000", "body-0001"], tmp_path / name, seed=seed, **TINY).policy
        for name, seed in (("a", 0), ("b", 0), ("c", 1))
    )
    assert first.read_text() == again.read_text() != other.read_text()
    assert (torch.get_rng_state().tolist(), torch.get_num_threads()) == before
    slow = {**TINY, "ppo": {"episodes": 1, "variants": True, "learning_rate": 1e-9}}
    later = load_policy(train("quadruped", tmp_path / "d", start=tmp_path / "c", **slow).policy)
    assert later.weights["own.0.weight"] == pytest.approx(
        load_policy(other).weights["own.0.weight"], abs=1e-6
    )
    assert (tmp_path / "d/inputs/0-quadruped.lsys").read_text() == load_design("quadruped").text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"steps": 0}, "steps must be"),
        ({"ppo": {"epoch": 2}}, "did you mean 'ppo.epochs'"),
        ({"control": "torque"}, "needs control=position"),
        ({"engine": "pybullet"}, "needs engine=batch"),
        ({"start": SAMPLE.with_name("policy-2.json")}, "only from a policy that 'train' saved"),
        ({"start": SAMPLE, "ppo": {"width": 5}}, "cannot differ"),
        ({"gaol": "point"}, "did you mean 'goal'"),
    ],
)
def test_bad_input_is_refused_before_any_work(changes, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        train("quadruped", tmp_path / "out", **{**TINY, **changes})
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "damage", [lambda w: w.pop("own.0.bias"), lambda w: w["limb.weight"].pop()]
)
def test_a_damaged_policy_is_refused(damage, tmp_path):
    damage((saved := json.loads(SAMPLE.read_text()))["limbs"])
    (path := tmp_path / "policy.json").write_text(json.dumps(saved))
    with pytest.raises(InputError, match="damaged"):
        load_policy(path)


def test_compare_gives_both_learners_as_many_steps_and_neither_the_bodys_gait(
    tmp_path, short_films, monkeypatch
):
    from lindenform.tasks.walker.audit_result import Audit

    monkeypatch.setattr(
        "lindenform.tasks.walker.evaluation.audit_robot",
        lambda *_: Audit(1, 1, True, (), rms_torque_nm=0.5),
    )
    small = {
        "steps": 10_080,
        "seeds": 1,
        "trials": 2,
        "workers": 1,
        "walk": {"seconds": 0.1},
        "ppo": {"episodes": 1},
    }
    results = [
        compare(
            CHAIN.format(f"{gait} clockwise(1) revolute-2 counter-clockwise(1)"),
            tmp_path / str(media),
            media=media,
            **small,
        )
        for gait, media in (("swing(40) delay(90)", True), ("swing(5) bias(20)", False))
    ]
    first, second = (result.figures() for result in results)
    assert first["ppo"]["steps"] == first["evolution"]["steps"] == 10_080
    assert first["oscillator"]["scores"] != second["oscillator"]["scores"]
    for learner in ("ppo", "evolution"):
        assert first[learner]["scores"] == second[learner]["scores"]
    assert load_design(tmp_path / "True/evolution-0.lsys").genome.gait
    assert "<video" in (tmp_path / "True/report.html").read_text("utf-8")
