"""Runs prnu-python, which is not part of this project, on photos named on standard input.

Usage: peer.py FOLDER trials|speed. Reads one JSON value and prints one.
"""

import json
import sys
import time
import warnings
from typing import Any, Callable

import numpy as np
from PIL import Image

warnings.simplefilter("ignore")
sys.path.insert(0, sys.argv[1])
from prnu import functions as peer  # noqa: E402

remembered: dict[tuple[str, int], np.ndarray] = {}


def remember(name: str) -> None:
    """A photo takes part in several trials. Its arrays are computed once, by the peer's own code."""
    compute: Callable[..., np.ndarray] = getattr(peer, name)

    def cached(image: np.ndarray, *rest: Any) -> np.ndarray:
        key = (name, id(image))
        if key not in remembered:
            remembered[key] = compute(image, *rest)
        return remembered[key]

    setattr(peer, name, cached)


def load(path: str) -> np.ndarray:
    image = np.asarray(Image.open(path).convert("RGB"))
    return np.ascontiguousarray(np.rot90(image) if image.shape[0] > image.shape[1] else image)


def half_turn(image: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(image[::-1, ::-1])


def dot(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.einsum("ij,ij->i", a, b).sum(dtype=np.float64))


def score(residuals: list[np.ndarray], fingerprint: np.ndarray) -> float:
    """Signed PCE at zero shift of the photos together, each in its better half turn."""
    pooled = sum(max(r, half_turn(r), key=lambda x: dot(x, fingerprint)) for r in residuals)
    correlation = dot(pooled, fingerprint) / np.sqrt(dot(pooled, pooled) * dot(fingerprint, fingerprint))
    return float(pooled.size * correlation * abs(correlation))


def trials(groups: list[dict[str, Any]]) -> list[dict[str, Any]]:
    for name in ("noise_extract", "inten_scale", "saturation"):
        remember(name)
    folds = []
    for group in groups:
        remembered.clear()
        images = [load(path) for path in group["photos"]]
        residuals = [peer.extract_single(image) for image in images]
        # The peer expects aligned photos, so turn those that clearly fit better that way.
        turned = list(images)
        for i in range(1, len(images)):
            earlier = sum(residuals[:i])
            noise = np.sqrt(dot(earlier, earlier)) * residuals[i].std()
            if dot(half_turn(residuals[i]) - residuals[i], earlier) > 3 * noise:
                turned[i] = half_turn(images[i])
                residuals[i] = peer.extract_single(turned[i])
        for fold in group["folds"]:
            references = [turned[i] for i in fold["references"]]
            fingerprint = peer.extract_multiple_aligned(references, processes=1, tqdm_str=None)
            folds.append((group["device"], fingerprint, [residuals[i] for i in fold["queries"]]))
        print(f"prnu-python: finished a group of {group['device']}", file=sys.stderr, flush=True)
    return [
        {
            "device": device,
            "own": score(queries, fingerprint),
            "impostors": [
                score(theirs, fingerprint)
                for other, _, theirs in folds
                if other != device and theirs[0].shape == fingerprint.shape
            ],
        }
        for device, fingerprint, queries in folds
    ]


def speed(path: str) -> float:
    """Milliseconds for one decoded frame's residual and one score: the better of two runs."""
    image = load(path)
    times = []
    for _ in range(2):
        start = time.perf_counter()
        residual = peer.extract_single(image)
        dot(residual, residual)
        times.append(1000 * (time.perf_counter() - start))
    return min(times)


print(json.dumps({"trials": trials, "speed": speed}[sys.argv[2]](json.load(sys.stdin))))
