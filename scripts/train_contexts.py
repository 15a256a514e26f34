"""Train the small networks that choose probabilities, and write native/decoder/picture_trained.c.

python scripts/train_contexts.py DATA [ROUNDS]

It needs PyTorch, and uses only the fitting half of the data. The encoder's choices depend on the
networks, so each round encodes with the last round's and trains on what was coded. The networks are
part of the format: new ones make every existing file with detail unreadable.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import torch
from pages import ROOT
from torch import nn

TARGET = ROOT / "native" / "decoder" / "picture_trained.c"
# These mirror native/decoder/kernels.h and picture_tokens.h.
INPUTS = 12
# The hidden units of each network.
HIDDEN = 16
# The symbols of the entropy coder.
TOKENS = 42
# The token tables of each shape, three to an octave of variance.
SCALES = 96
# The scale whose variance is one step squared.
UNIT_SCALE = 18
# The tables' corrections are trained at every so many scales, and interpolated.
KNOT_SPACING = 8
# The exponent of the Student t tail for each shape of table.
POWERS = (2, 3, 5, 12)
# The shape of table that codes a block's mean.
MEAN_SHAPE = 1
KNOTS = SCALES // KNOT_SPACING + 1
# The fixed-point value of one octave in a network's input.
INPUT_ONE = 16
# The fixed-point logarithm that a network takes as zero.
INPUT_ZERO = 96
# The fixed-point value of a weight of 1.
WEIGHT_ONE = 64
# The fixed-point value of a hidden unit's output of 1.
HIDDEN_ONE = 32
# The largest fixed-point output of a hidden unit.
HIDDEN_LIMIT = 4095
# The largest fixed-point weight.
MAX_WEIGHT = 250
# The kinds of symbol in a trace, each of which has a network.
COEFFICIENT = 0
ENDING = 1
MEAN = 2
# The steps of gradient descent.
STEPS = 5000
# The symbols in each step.
BATCH = 4096


def logarithms(values: np.ndarray) -> torch.Tensor:
    bits = values.astype(np.float32).view(np.int32)
    return torch.tensor(
        ((bits >> 19) - 127 * INPUT_ONE - INPUT_ZERO) / np.float32(INPUT_ONE)
    ).float()


def tokens_of(indices: np.ndarray) -> np.ndarray:
    bits = np.log2(np.maximum(indices, 8)).astype(int) - 1
    return np.where(indices < 8, indices, 8 + 2 * (bits - 2) + (indices >> bits & 1))


def between_knots() -> torch.Tensor:
    """Return the weight of each knot at each scale."""
    return (1 - (torch.arange(SCALES)[:, None] / KNOT_SPACING - torch.arange(KNOTS)).abs()).relu()


class Tables(nn.Module):
    """Base-2 log probabilities by scale, shape, quantiser and token."""

    def __init__(self) -> None:
        super().__init__()
        token = torch.arange(TOKENS)
        bits = torch.where(token < 8, 0, (token - 8) // 2 + 2)
        first = torch.where(token < 8, token, (2 + token % 2) << bits)
        multiples = (2 * first - torch.arange(2)[:, None]).relu() + (1 << bits) - 1
        powers = torch.tensor(POWERS)[:, None, None]
        variances = 2 ** ((torch.arange(SCALES)[:, None, None, None] - UNIT_SCALE) / 3)
        tails = -powers * torch.log2(1 + multiples**2 / (variances * (2 * powers - 1)))
        self.plain, self.boosts = tails + bits + (token > 0), nn.Parameter(torch.zeros(2, 2, KNOTS))

    def forward(self) -> torch.Tensor:
        boosts = torch.einsum("sk,qtk->sqt", between_knots(), self.boosts)
        weights = 2 ** (self.plain + nn.functional.pad(boosts, (0, TOKENS - 2))[:, None])
        return torch.log2(weights / weights.sum(-1, keepdim=True) + 2.0**-15)


class Network(nn.Module):
    """Inputs are centred and outputs stretched for training. `stored` folds both back in."""

    def __init__(self, inputs: torch.Tensor, start: tuple[float, float]) -> None:
        super().__init__()
        self.centre, self.start, self.stretch = (
            inputs.mean(0),
            torch.tensor(start),
            torch.tensor([4.0, 1.0]),
        )
        self.hidden, self.out = nn.Linear(inputs.shape[1], HIDDEN), nn.Linear(HIDDEN, 2)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        hidden = self.hidden(inputs - self.centre).clamp(0, HIDDEN_LIMIT / HIDDEN_ONE)
        return self.start + self.stretch * self.out(hidden)

    @torch.no_grad()
    def bound(self) -> None:
        limit = MAX_WEIGHT / WEIGHT_ONE
        self.hidden.weight.clamp_(-limit, limit)
        self.out.weight.clamp_(-limit / self.stretch[:, None], limit / self.stretch[:, None])

    @torch.no_grad()
    def stored(self) -> str:
        weights = (self.hidden.weight * WEIGHT_ONE).round()
        out = (self.out.weight * self.stretch[:, None] * WEIGHT_ONE).round()
        # The decoder's shifts round down, so each bias gains half a unit.
        bias = INPUT_ONE * (WEIGHT_ONE * self.hidden.bias - weights @ self.centre) + HIDDEN_ONE / 2
        out_bias = (self.start + self.stretch * self.out.bias + 0.5) * WEIGHT_ONE * HIDDEN_ONE
        members = {"shared": weights.T[:INPUTS], "local": weights.T[INPUTS:], "bias": bias}
        members |= {"out": out, "out_bias": out_bias}
        return (
            "{" + ", ".join(f".{name} = {braces(v)}" for name, v in members.items() if len(v)) + "}"
        )


def braces(values: torch.Tensor) -> str:
    return "{" + ", ".join(map(braces, values)) + "}" if values.ndim else str(round(float(values)))


def token_bits(table: torch.Tensor, chosen: torch.Tensor, cells: torch.Tensor) -> torch.Tensor:
    """Return the bits of each token.

    Scales and shapes are taken as continuous, so that they have gradients.
    """
    limits = torch.tensor([SCALES - 1.001, len(POWERS) - 1.001])
    inside = torch.minimum(chosen.relu(), limits)
    whole, rest, flat = inside.long(), inside.frac(), table.flatten(2)
    bits = 0.01 * ((chosen - inside) ** 2).sum(1)
    for up, right in np.ndindex(2, 2):
        share = (rest[:, 0] if up else 1 - rest[:, 0]) * (rest[:, 1] if right else 1 - rest[:, 1])
        bits = bits - share * flat[whole[:, 0] + up, whole[:, 1] + right, cells]
    return bits


def fit(name, parameters, networks, loss_of, count, steps):
    optimiser = torch.optim.Adam(parameters)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, 0.012, total_steps=steps, pct_start=0.1
    )
    for _ in range(steps):
        optimiser.zero_grad()
        loss_of(torch.randint(count, (BATCH,))).backward()
        optimiser.step()
        schedule.step()
        for network in networks:
            network.bound()
    print(f"{name}: {count:,} cases, {loss_of(torch.arange(count)[:500_000]).item():.4f} bits each")


def multiple_shifts(rows: np.ndarray, scales: torch.Tensor) -> torch.Tensor:
    """Return how far the middle of each small multiple's values lies from it, in 64ths
    of a step.
    """
    multiples = torch.tensor(np.maximum(2 * rows[:, 2] - rows[:, 1], 0))
    errors = (torch.tensor(rows[:, 3]) + 0.5 - 64 * multiples).clamp(-128, 128).float()
    slopes, shifts = torch.eye(KNOTS).diff(dim=0), []
    for multiple in 1, 2, 3:
        at_multiple = multiples.clamp(max=3) == multiple
        design = between_knots()[scales[at_multiple]]
        shifts.append(
            torch.linalg.solve(
                design.T @ design + 30 * slopes.T @ slopes, design.T @ errors[at_multiple]
            )
        )
    return torch.stack(shifts)


def train(trace: np.ndarray) -> str:
    torch.manual_seed(0)
    rows = [trace[trace[:, 0] == kind] for kind in (COEFFICIENT, ENDING, MEAN)]
    inputs = [
        logarithms(r[:, 4 : 4 + INPUTS * (2 if kind == COEFFICIENT else 1)])
        for kind, r in enumerate(rows)
    ]
    cells = [torch.tensor(r[:, 1] * TOKENS + tokens_of(r[:, 2])) for r in rows]
    tables, coefficient = Tables(), Network(inputs[COEFFICIENT], (UNIT_SCALE, 1.5))
    ending, mean = Network(inputs[ENDING], (0, 0)), Network(inputs[MEAN], (UNIT_SCALE + 8, 0))

    def coefficient_loss(some):
        bits = token_bits(
            tables(), coefficient(inputs[COEFFICIENT][some]), cells[COEFFICIENT][some]
        )
        return (
            bits.mean() + 1e-5 * (tables.boosts.diff() ** 2).sum() + 2e-6 * (tables.boosts**2).sum()
        )

    def ending_loss(some):
        odds = ending(inputs[ENDING][some])[:, 0] * np.log(2) / 8
        return nn.functional.binary_cross_entropy_with_logits(
            odds, cells[ENDING][some].float()
        ) / np.log(2)

    def mean_loss(some):
        scales = mean(inputs[MEAN][some])[:, 0]
        chosen = torch.stack([scales, torch.full_like(scales, MEAN_SHAPE)], 1)
        return token_bits(table, chosen, cells[MEAN][some]).mean()

    fit(
        "coefficients",
        [*coefficient.parameters(), tables.boosts],
        [coefficient],
        coefficient_loss,
        len(cells[COEFFICIENT]),
        STEPS,
    )
    table = tables().detach()
    fit("endings", ending.parameters(), [ending], ending_loss, len(cells[ENDING]), STEPS // 4)
    fit("means", mean.parameters(), [mean], mean_loss, len(cells[MEAN]), STEPS // 4)
    with torch.no_grad():
        scales = coefficient(inputs[COEFFICIENT])[:, 0].round().clamp(0, SCALES - 1).long()
    members = {
        "coefficient": coefficient.stored(),
        "ending": ending.stored(),
        "mean": mean.stored(),
    }
    members["boosts"] = braces(256 * tables.boosts.detach().clamp(-7, 7))
    members["shifts"] = braces(multiple_shifts(rows[COEFFICIENT], scales))
    body = "".join(f".{name} = {value},\n" for name, value in members.items())
    head = '// Made by scripts/train_contexts.py.\n#include "picture_tokens.h"\n\n'
    return f"{head}const Trained txc_trained = {{\n{body}}};\n"


def main(data: str, rounds: str = "2") -> None:
    for _ in range(int(rounds)):
        subprocess.run([sys.executable, ROOT / "native" / "build.py"], check=True)
        with tempfile.TemporaryDirectory() as scratch:
            trace = Path(scratch, "trace.npy")
            subprocess.run(
                [sys.executable, ROOT / "scripts" / "trace_contexts.py", data, trace], check=True
            )
            TARGET.write_text(train(np.load(trace)))
        subprocess.run(["clang-format", "-i", TARGET], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
