"""A model as a server stores it: files that versions share, whenever they have equal parts."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from najimi.conversion import corrections, layer
from najimi.conversion.model import Model, ModelFiles
from najimi.lm.arrayfile import ArrayFile


class SplitFiles(NamedTuple):
    static: ModelFiles
    layers: Path | None = None
    rules: Path | None = None

    @classmethod
    def save(cls, model: Model, folder: Path, static: ModelFiles | None = None) -> "SplitFiles":
        """`static` names the files of the model's static part, if it already has some."""
        has_layers = model.layers or model.public
        layers = layer.layers_file(model.layers, model.public).save(folder) if has_layers else None
        has_rules = model.rules or model.style
        rules = corrections.rules_file(model.rules, model.style).save(folder) if has_rules else None
        return cls(static or model.static.save(folder), layers, rules)

    def open(self) -> Model:
        return self.on(Model.open(self.static))

    def on(self, model: Model) -> Model:
        """The model of the static files, with the layers and rules of the others."""
        if path := self.layers:
            layers, public = layer.layers_of(ArrayFile.open(path, layer.FORMAT), path.name)
            model = replace(model, layers=layers, public=public)
        if path := self.rules:
            arrays = ArrayFile.open(path, corrections.FORMAT).arrays
            rules = corrections.rules_among(arrays, path.name)
            model = replace(model, rules=rules, style=corrections.style_among(arrays, path.name))
        return model

    def joined(self, folder: Path) -> ModelFiles:
        """The two files of an export."""
        return self.open().save(folder) if self.layers or self.rules else self.static
