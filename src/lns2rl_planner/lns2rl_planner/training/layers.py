"""The network's building blocks. Feature maps travel flattened: (..., channels * side * side)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

FRAMES = 4
SMALL_SIDE = 3


class Conv(nn.Module):
    """A square convolution. On a small output it runs as one matrix product, which is the same
    function and several times faster."""

    def __init__(
        self, side: int, inputs: int, outputs: int, kernel: int = 3, stride: int = 1
    ) -> None:
        super().__init__()
        padding = 0 if kernel == stride else kernel // 2
        self.conv = nn.Conv2d(inputs, outputs, kernel, stride, padding)
        self.shape = (inputs, side, side)
        self.side = (side + 2 * padding - kernel) // stride + 1
        self.small = self.side <= SMALL_SIDE
        if self.small:
            self.register_buffer("taps", self._taps(), persistent=False)

    def _taps(self) -> Tensor:
        """For each entry of the matrix, the number of its weight, from 1; 0 where it has none."""
        weight = self.conv.weight
        numbers = torch.arange(1.0, weight.numel() + 1).view_as(weight)
        impulses = torch.eye(self.shape[0] * self.shape[1] ** 2).view(-1, *self.shape)
        taps = functional.conv2d(impulses, numbers, None, self.conv.stride, self.conv.padding)
        return taps.flatten(1).T.round().long().contiguous()

    def matrix(self) -> tuple[Tensor, Tensor]:
        assert self.conv.bias is not None
        taps = self.get_buffer("taps")
        weights = functional.pad(self.conv.weight.flatten(), (1, 0))
        matrix = weights.index_select(0, taps.flatten()).view_as(taps)
        return matrix, self.conv.bias.repeat_interleave(self.side**2)

    def forward(self, maps: Tensor) -> Tensor:
        if self.small:
            return functional.linear(maps, *self.matrix())
        result: Tensor = self.conv(maps.reshape(-1, *self.shape))
        return result.reshape(*maps.shape[:-1], self.conv.out_channels * self.side**2)


def freeze(module: nn.Module) -> None:
    """Replaces the small convolutions within `module` by their matrices, for inference."""
    for name, child in module.named_children():
        if isinstance(child, Conv) and child.small:
            weight, bias = child.matrix()
            linear = nn.Linear(weight.shape[1], weight.shape[0], device="meta")
            linear.weight, linear.bias = nn.Parameter(weight), nn.Parameter(bias)
            setattr(module, name, linear)
        else:
            freeze(child)


class Stem(nn.Module):
    """Mixes the channels of each cell, then each block of 3 x 3 cells."""

    def __init__(self, side: int, inputs: int, mixed: int, outputs: int) -> None:
        super().__init__()
        self.mix = nn.Parameter(torch.randn(mixed, inputs) * inputs**-0.5)
        self.shrink = Conv(side, mixed, outputs, stride=3)

    def forward(self, views: Tensor) -> Tensor:
        cells = views.flatten(2)
        mixed = torch.bmm(self.mix.expand(cells.shape[0], -1, -1), cells)
        return torch.relu(self.shrink(mixed.flatten(1)))


def lstm_update(gates: Tensor, cell: Tensor) -> tuple[Tensor, Tensor]:
    """The new hidden and cell states. One sigmoid serves all gates: tanh x = 2 sigmoid 2x - 1."""
    size = cell.shape[-1]
    admit, keep, show, news = torch.split(torch.sigmoid(gates), size, -1)
    cell = keep * cell + admit * (2 * news - 1)
    return show * torch.tanh(cell), cell


class FrameMemory(nn.Module):
    """A ConvLSTM over the last four frames.

    It keeps four runs going, begun one to four frames ago, so each frame is convolved once."""

    def __init__(self, side: int, inputs: int, hidden: int) -> None:
        super().__init__()
        self.from_frame = Conv(side, inputs, 4 * hidden)
        self.from_hidden = Conv(side, hidden, 4 * hidden)
        self.size = hidden * side**2
        self.register_buffer("age", torch.ones(FRAMES - 1).diag(-1), persistent=False)

    def forward(self, gates: Tensor, hidden: Tensor, cell: Tensor) -> tuple[Tensor, Tensor]:
        """`gates` is `from_frame` of the new frame. The states are (agents, FRAMES, size), and
        their last run has seen four frames."""
        age = self.get_buffer("age")
        return lstm_update(gates.unsqueeze(1) + self.from_hidden(age @ hidden), age @ cell)


class Residual(nn.Module):
    def __init__(self, side: int, inputs: int, outputs: int, stride: int) -> None:
        super().__init__()
        self.first = Conv(side, inputs, outputs, stride=stride)
        self.side = self.first.side
        self.second = Conv(self.side, outputs, outputs)
        self.shortcut = Conv(side, inputs, outputs, kernel=1, stride=stride)

    def forward(self, maps: Tensor) -> Tensor:
        return torch.relu(self.second(torch.relu(self.first(maps))) + self.shortcut(maps))
