"""Trains the second pass's language model, and puts it into a packed base: `make network`."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from najimi.conversion.base import read_base, write_base
from najimi.conversion.second_pass import network as served
from najimi.lm.arrayfile import pack_lines
from scripts.second_pass.network import Losses, Network
from scripts.second_pass.text import Tokenizer, encoded, homophones, learn_subwords
from scripts.second_pass.training import train

SUBWORDS_READ = 56_000_000
REPORTS = 20
# A little below the fit of `benchmarks.second_pass`, which makes one dev set worse.
WEIGHTS = {"log_p": 0.4, "subwords": 0.2}


def packed(network: Network, tokenizer: Tokenizer) -> served.Network:
    ids = list(range(len(tokenizer)))
    spellings = pack_lines(tokenizer.id_to_piece(ids))
    log_p = np.array(tokenizer.get_score(ids), "f4")
    weights = np.array([WEIGHTS[name] for name in served.WEIGHT_NAMES])
    return served.Network(spellings, log_p, network.for_serving(), weights)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("text", type=Path, help="a folder of files, with a sentence on each line")
    options.add_argument("base", type=Path, help="an output of build-base")
    options.add_argument("--weight", action="append", default=[], metavar="NAME=WEIGHT")
    options.add_argument("--subwords", type=int, default=SUBWORDS_READ, help="how many to read")
    arguments = options.parse_args()
    weights = dict(each.split("=") for each in arguments.weight)
    files = sorted(arguments.text.iterdir())
    sources = {path: float(weights.get(path.name.partition(".")[0], 1)) for path in files}

    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    tokenizer = learn_subwords(sources)
    text, subwords = encoded(sources, tokenizer), tokenizer.id_to_piece(list(range(len(tokenizer))))
    network, recent = Network(subwords, text.counts, homophones(subwords, text.counts)), []
    due = step = arguments.subwords // REPORTS
    for read, losses in train(network, text, arguments.subwords):
        recent.append([loss.item() for loss in losses])
        if read >= due:
            print(f"{read:,}", Losses(*np.mean(recent, axis=0).round(3).tolist()), flush=True)
            due, recent = due + step, []
    write_base(
        replace(read_base(arguments.base), network=packed(network, tokenizer)),
        arguments.base,
        keeps_trigram=True,
    )


if __name__ == "__main__":
    main()
