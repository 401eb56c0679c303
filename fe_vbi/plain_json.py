"""Results in the types of JSON."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np


def plain_json(value: Any) -> Any:
    """`value` in the types of strict JSON, which has no infinity and no NaN."""
    if isinstance(value, np.ndarray | np.generic):
        return plain_json(value.tolist())
    if isinstance(value, dict):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_json(path: Path, content: Any) -> None:
    """Write strict JSON, indented. Use it inside an `atomic_folder`."""
    path.write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="utf-8")
