"""Fit the model that sorts a picture's ink, on made-up drawings and on plotted ones.

    python scripts/ink_model/fit.py [--steps N] [--resume] [--plots FOLDER]

It needs this package, torch and onnx, and Debian's fonts-osifont, fonts-liberation2,
fonts-urw-base35, fonts-routed-gothic, fonts-crosextra-carlito, fonts-dejavu and
fonts-wqy-microhei. core/read/raster/layers.py says what the outputs mean.
"""

from __future__ import annotations

import argparse
import random
from pathlib import Path

import cv2
import numpy as np
import onnx
import torch
from canvas import LINES, SIDE, Canvas
from plots import Plot, patch, plots_in
from scenes import scene
from torch import Tensor, nn
from torch.nn import functional

MODEL = Path(__file__).resolve().parents[2] / "core" / "read" / "raster" / "layers.onnx"
STEPS = 8000
SETTLING_STEPS = 2000  # after these the batch statistics are frozen: so few crops make them noisy
BATCH, CROP = 6, 160
POOL = 400  # scenes that are kept; every third step replaces one
RATE, RESUMING_RATE = 0.02, 0.007
KERNEL_NORM = 4.0  # the usual one, before a normalisation is folded into it
PLOTTED_SHARE = 0.4  # of the scenes


def _block(before: int, after: int, stride: int = 1, side: int = 3, gaps: int = 1) -> nn.Module:
    convolution = nn.Conv2d(before, after, side, stride, gaps * (side - 1) // 2, gaps, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(after), nn.ReLU(inplace=True))


class Network(nn.Module):
    """A small U-Net. It gives the lines and letters at each pixel, and the rest at every other."""

    def __init__(self) -> None:
        super().__init__()
        widths = (16, 32, 48, 64)
        self.down = nn.ModuleList([_block(1, widths[0], 2, 6)])
        for before, after in zip(widths, widths[1:]):
            self.down.append(nn.Sequential(_block(before, after, 2), _block(after, after)))
        self.wide = nn.Sequential(_block(64, 64, gaps=2), _block(64, 64))
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in zip(widths, widths[1:]))
        self.up = nn.ModuleList([_block(16, 32), _block(32, 32), _block(48, 48)])
        self.fine, self.coarse = nn.Conv2d(32, 4 * 5, 1), nn.Conv2d(32, 2, 1)
        self.text = nn.Conv2d(32, 6, 1)
        for last in (self.fine, self.coarse, self.text):
            nn.init.constant_(last.bias, -3)
        self.text.bias.data[4:] = 0

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Lines and letters; cores and arrowheads; signs and slants."""
        levels = []
        for block in self.down:
            levels.append(ink := block(ink))
        found = ink + self.wide(ink)
        for k in (2, 1, 0):
            quarter = found
            larger = functional.interpolate(self.narrow[k](found), scale_factor=2.0)
            found = self.up[k](levels[k] + larger)
        return functional.pixel_shuffle(self.fine(found), 2), self.coarse(found), self.text(quarter)


def _example(plots: list[Plot]) -> tuple[np.ndarray, ...]:
    """A scene's picture with its true layers, and its targets at a half and a quarter the size.

    Last comes which pixels have labels: 2 for all layers, 1 for the lines of the part, 0 for none.
    """
    if plots and random.random() < PLOTTED_SHARE:
        canvas, unsure = patch(plots)
        return (*_layers(canvas), (unsure == 0)[None].astype(np.uint8))
    return (*_layers(scene()), np.full((1, SIDE, SIDE), 2, np.uint8))


def _layers(canvas: Canvas) -> tuple[np.ndarray, ...]:
    fine = np.stack([canvas.picture(), *map(canvas.layer, (*LINES, "letter"))])
    fine[2:5] = np.minimum(fine[2:5], 255 - fine[1])  # an edge covers the other lines
    half = np.dstack([canvas.layer("core"), canvas.layer("head")]).astype(np.float32) / 255
    half = cv2.resize(half, (SIDE // 2,) * 2, interpolation=cv2.INTER_AREA)
    signs = cv2.resize(np.dstack(canvas.signs), (SIDE // 4,) * 2, interpolation=cv2.INTER_AREA)
    quarter = np.dstack([signs / 255, canvas.slants[2::4, 2::4]]).astype(np.float32)
    return fine, half.transpose(2, 0, 1), quarter.transpose(2, 0, 1)


def _batch(pool: list[tuple[np.ndarray, ...]]) -> list[Tensor]:
    crops = []
    for example in random.choices(pool, k=BATCH):
        corners = 4 * np.random.randint(0, (SIDE - CROP) // 4 + 1, (2, 2))
        y, x = max(corners, key=lambda at: example[0][3:, at[0] :, at[1] :][:, :CROP, :CROP].sum())
        steps = (SIDE // each.shape[1] for each in example)
        windows = (np.s_[:, y // k : (y + CROP) // k, x // k : (x + CROP) // k] for k in steps)
        crops.append([each[window] for each, window in zip(example, windows)])
    fine, *others = (torch.from_numpy(np.stack(each)) for each in zip(*crops))
    return [fine / 255, *others]


def _losses(
    found: tuple[Tensor, ...], fine: Tensor, half: Tensor, quarter: Tensor, known: Tensor
) -> Tensor:
    entropy = functional.binary_cross_entropy_with_logits
    core, whole = functional.avg_pool2d(half[:, :1], 2), (known[..., :1, :1] == 2).float()
    # A plot does not tell thin lines from chain lines, nor letters from paper.
    plotted, of_part = (known == 1).float(), (fine[:, 1:2] + fine[:, 3:4]).clip(0, 1)
    weights = whole + plotted * torch.cat([known, of_part, known, of_part, of_part], 1)
    annotation = found[0][:, [1, 3]].logsumexp(1, keepdim=True)
    return torch.stack([
        5 * entropy(found[0], fine[:, 1:], weights),
        entropy(annotation, fine[:, 2:3], plotted * fine[:, 2:3]),
        1.5 * entropy(found[1][:, :1], half[:, :1], whole),
        4.5 * entropy(found[1][:, 1:], half[:, 1:], whole),
        6 * entropy(found[2][:, :4], quarter[:, :4], whole),
        4.5 * ((found[2][:, 4:] - quarter[:, 4:]).square() * core).mean(),
    ])  # fmt: skip


def _orthogonal(step: Tensor) -> Tensor:
    """A step with all its singular values near 1, as the Muon optimiser takes it."""
    rows = step.flatten(1) / (step.norm() + 1e-9)
    for _ in range(5):
        square = rows @ rows.T
        rows = 3.4445 * rows + (2.0315 * square @ square - 4.775 * square) @ rows
    return rows.view(step.shape)


def fit(network: Network, steps: int, plots: list[Plot], resumed: bool) -> None:
    """Take some steps of gradient descent, and save the network as it goes."""
    network.to(memory_format=torch.channels_last)
    kernels = [p for p in network.parameters() if p.ndim == 4 and p.shape[-1] > 1]
    others = [p for p in network.parameters() if p.ndim < 4 or p.shape[-1] == 1]
    adam = torch.optim.Adam(others, betas=(0.9, 0.99))
    momenta = [torch.zeros_like(p) for p in kernels]
    norms = [torch.linalg.matrix_norm(p.detach().flatten(1), 2) / KERNEL_NORM for p in kernels]
    scales = [float(norm) if resumed else 1.0 for norm in norms]
    pool, mean = [_example(plots) for _ in range(POOL // 3)], torch.zeros(6)
    for step in range(steps):
        network.train(step < SETTLING_STEPS and not resumed)
        if step % 3 == 0:
            pool = [*pool[-POOL:], _example(plots)]
        rate = (RESUMING_RATE if resumed else RATE) * min((step + 1) / 30, 1 - step / steps)
        fine, *targets = _batch(pool)
        ink = fine[:, :1].contiguous(memory_format=torch.channels_last)
        losses = _losses(network(ink), fine, *targets)
        network.zero_grad()
        losses.sum().backward()
        adam.param_groups[0]["lr"] = rate / 2
        adam.step()
        with torch.no_grad():
            for kernel, momentum, scale in zip(kernels, momenta, scales):
                momentum.lerp_(kernel.grad, 0.1)
                kernel.mul_(1 - 0.03 * rate)
                kernel.sub_(_orthogonal(kernel.grad.lerp(momentum, 0.9)), alpha=rate * scale)
            mean.lerp_(losses, 0.01)
        if step % 250 == 249:
            print(step + 1, mean.numpy().round(4), flush=True)
            save(network)
    save(network)


def save(network: Network) -> None:
    """Write the model into the package."""
    names = ["fine", "half", "quarter"]
    torch.onnx.export(
        network,
        (torch.zeros(1, 1, CROP, CROP),),
        MODEL,
        input_names=["ink"],
        output_names=names,
        dynamic_axes={name: {2: f"{name}_rows", 3: f"{name}_columns"} for name in ("ink", *names)},
        opset_version=17,
        dynamo=False,
    )


def load(network: Network) -> None:
    """Read the package's model. In that file, each normalisation is folded into its kernel."""
    graph = onnx.load(MODEL).graph
    stored = {each.name: onnx.numpy_helper.to_array(each) for each in graph.initializer}
    called: list[nn.Module] = []
    layers = (each for each in network.modules() if isinstance(each, nn.Conv2d | nn.BatchNorm2d))
    hooks = [each.register_forward_hook(lambda own, *_: called.append(own)) for each in layers]
    network.eval()(torch.zeros(1, 1, CROP, CROP))
    for hook in hooks:
        hook.remove()
    values = (
        stored[name] for node in graph.node if node.op_type == "Conv" for name in node.input[1:]
    )
    for layer in called:
        own = [layer.weight] * isinstance(layer, nn.Conv2d) + [layer.bias] * (
            layer.bias is not None
        )
        for parameter in own:
            parameter.data = torch.tensor(next(values))


def main() -> None:
    """Fit the model as the command line says."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--resume", action="store_true", help="start from the package's model")
    parser.add_argument("--plots", type=Path, help="a folder of dimensioned vector PDF sheets")
    args = parser.parse_args()
    for seed in (random.seed, np.random.seed, torch.manual_seed, cv2.setRNGSeed):
        seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    network = Network()
    if args.resume:
        load(network)
    fit(network, args.steps, [*plots_in(args.plots)] if args.plots else [], args.resume)


if __name__ == "__main__":
    main()
