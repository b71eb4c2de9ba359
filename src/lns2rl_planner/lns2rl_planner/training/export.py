"""From a torch network to a policy file."""

import logging
import warnings
from collections.abc import Mapping
from pathlib import Path

import torch
from torch import Tensor, nn

from lns2rl_planner.atomic import replacing
from lns2rl_planner.policy.observations import Observations
from lns2rl_planner.policy.onnx_policy import CHECKSUM_KEY, FORMAT, FORMAT_KEY, INPUTS, checksum
from lns2rl_planner.training.network import Memory, Network

OPSET = 18


class _Step(nn.Module):
    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network = network

    def forward(self, inputs: list[Tensor]) -> tuple[Tensor, ...]:
        view, vector, look_ahead, *memory = inputs
        logits, _, after = self.network.step(view, vector, look_ahead, Memory(*memory))
        return logits, *after


def export(network: Network, path: Path, provenance: Mapping[str, object]) -> None:
    """Writes one step of the policy for any number of agents, with `provenance` as metadata."""
    import onnx

    network = network.frozen().cpu()
    agents = 3
    example = [*map(torch.from_numpy, Observations.blank(agents)[:3])]
    example += network.blank_memory(agents)
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        program = torch.onnx.export(
            _Step(network).eval(),
            (example,),
            input_names=[*INPUTS, *Memory._fields],
            output_names=["logits", *(f"next_{name}" for name in Memory._fields)],
            dynamic_shapes=([{0: torch.export.Dim("agents")}] * len(example),),
            opset_version=OPSET,
            verbose=False,
        )
    assert program is not None
    model = program.model_proto
    graph = model.graph
    # The exporter's notes hold stack traces, with the paths of the machine that ran it.
    for part in (graph, *graph.node, *graph.input, *graph.output, *graph.value_info):
        del part.metadata_props[:]
    for tensor in graph.initializer:
        del tensor.metadata_props[:]
    metadata = {FORMAT_KEY: FORMAT, **provenance}
    onnx.helper.set_model_props(model, {key: str(value) for key, value in metadata.items()})
    # Two protocol buffers in a row read as one, so the checksum can follow what it covers.
    body, tail = model.SerializeToString(), onnx.ModelProto()
    onnx.helper.set_model_props(tail, {CHECKSUM_KEY: checksum(body)})
    with replacing(path) as scratch:
        scratch.write_bytes(body + tail.SerializeToString())
