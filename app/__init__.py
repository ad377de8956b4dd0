"""The service around the engine, which is the package `najimi`."""

import sys

from app.moved import OldPaths

sys.meta_path.insert(0, OldPaths())
