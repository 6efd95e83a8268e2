"""Where fillets meet: their order, and the mitres and ball corners that join equal ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...geometry.arrays import Floats, cross, dot, norm, unit
from ...model.tolerances import Tolerances
from ...part.shapes import BallCorner, Primitive, RollingChamfer, Stack
from ...part.shapes.primitive import Operation
from .chains import Chain
from .finder import Fillet
from .junctions import Tip, tips_of
from .rims import rim_clips

Junctions = Mapping[Tip, list[Tip]]


def compatible(fillets: Sequence[Fillet], junctions: Junctions) -> list[Fillet]:
    """The fillets for this round. Of unequal ones that meet, the rest wait for the next.

    A designer begins with the edge whose convexity differs from its neighbours', or the wider one.
    A doubtful fillet goes last.
    """

    def priority(fillet: Fillet) -> tuple[float, ...]:
        mates = (junctions[tip] for tip in tips_of(fillet.chain))
        odd = any(sum(o.chain.convex != fillet.chain.convex for o in own) > 1 for own in mates)
        return odd, not fillet.doubtful, fillet.shape.radius, fillet.merit * fillet.chain.length

    kept: list[Fillet] = []
    for fillet in sorted(fillets, key=priority, reverse=True):
        tips, others = fillet.chain.points[[0, -1]], (o for o in kept if o.kind != fillet.kind)
        radius = fillet.shape.radius
        if all(o.chain.distances(tips).min() > radius + o.shape.radius for o in others):
            kept.append(fillet)
    return kept


def with_fillets(
    stack: Stack, fillets: Sequence[Fillet], junctions: Junctions, tolerances: Tolerances
) -> Stack:
    """Add the fillets, unions first, with a ball wherever three meet and no mitres are drawn."""
    on, found = {fillet.chain: fillet for fillet in fillets}, []
    for fillet in fillets:
        strip, balls = fillet.shape, list[BallCorner]()
        for tip in tips_of(fillet.chain):
            mates = [o for o in junctions[tip] if o.chain in on and on[o.chain].kind == fillet.kind]
            if len(mates) == 1 and tip.can_mitre(mates[0]):
                strip = strip.mitred(tip.end, tip.mitre(mates[0]))
            elif len(mates) == 2 and _is_first(fillet, [on[o.chain] for o in mates], fillets):
                balls += _ball([tip, *mates], on)
        operation: Operation = "difference" if fillet.chain.convex else "union"
        role = "chamfer" if isinstance(strip, RollingChamfer) else "fillet"
        clips = tuple(rim_clips(strip, fillet.chain, stack, tolerances))
        found.append(Primitive(f"edge {role}", role, operation, strip, clips))
        found += [Primitive(f"edge {role}", role, operation, ball) for ball in balls]
    return stack.then(sorted(found, key=lambda primitive: primitive.operation == "difference"))


def _is_first(fillet: Fillet, mates: list[Fillet], fillets: Sequence[Fillet]) -> bool:
    return fillets.index(fillet) < min(map(fillets.index, mates))


def _ball(tips: list[Tip], on: Mapping[Chain, Fillet]) -> Iterator[BallCorner]:
    """The ball corner at the point where three fillets' centre lines meet, if they do."""
    fillets, corner = [on[tip.chain] for tip in tips], tips[0].point
    if all(fillet.mitred[tip.end] for fillet, tip in zip(fillets, tips, strict=True)):
        return
    radius, centre = fillets[0].shape.radius, corner
    for _ in range(3):
        nearest = [_nearest(fillet.shape.spine, centre) for fillet in fillets]
        feet, ways = np.swapaxes(nearest, 0, 1)
        across = np.eye(3) - ways[:, :, None] * ways[:, None]
        centre = np.linalg.pinv(across.sum(0)) @ dot(across, feet[:, None]).sum(0)
    if norm(dot(across, (centre - feet)[:, None])).max() > radius / 20:
        return
    spokes = unit(cross(ways, np.roll(ways, 1, axis=0)))
    spokes *= np.sign(spokes @ (corner - centre))[:, None]
    if abs(hand := np.linalg.det(spokes)) > math.sin(0.1):
        yield BallCorner(corner, (centre - corner) / radius, spokes[:: int(np.sign(hand))], radius)


def _nearest(spine: Floats, point: Floats) -> tuple[Floats, Floats]:
    """The start and the direction of the segment of a polyline that comes nearest to a point."""
    steps, offsets = np.diff(spine, axis=0), point - spine[:-1]
    shares = np.clip(dot(offsets, steps) / np.maximum(dot(steps, steps), 1e-300), 0, 1)
    k = norm(offsets - shares[:, None] * steps).argmin()
    return spine[k], unit(steps[k])
