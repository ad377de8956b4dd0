"""A model as a server stores it: static files that versions share, and a small one of its own."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from najimi.conversion import layer
from najimi.conversion.layer import Layer
from najimi.conversion.model import Model, ModelFiles
from najimi.lm.arrayfile import ArrayFile


class SplitFiles(NamedTuple):
    static: ModelFiles
    layers: Path | None = None

    @classmethod
    def save(cls, model: Model, folder: Path, static: ModelFiles | None = None) -> "SplitFiles":
        """`static` names the files of the model's static part, if it already has some."""
        own = layer.layers_file(model.layers).save(folder) if model.layers else None
        return cls(static or model.static.save(folder), own)

    def open(self) -> Model:
        return replace(Model.open(self.static), layers=self.open_layers())

    def open_layers(self) -> tuple[Layer, ...]:
        if self.layers is None:
            return ()
        return layer.layers_of(ArrayFile.open(self.layers, layer.FORMAT), self.layers.name)

    def joined(self, folder: Path) -> ModelFiles:
        """The two files of an export."""
        return self.open().save(folder) if self.layers else self.static
