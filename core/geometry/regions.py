"""The regions that strokes enclose, where their ends may miss each other by a little."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from manifold3d import CrossSection, JoinType

from .arrays import Floats, components, groups, unit
from .polylines import places_of

_MAX_ASYMMETRY = 0.01  # of a region's area: how far it may differ from its mirror image
_PRECISION = 1e-3  # of `reach`: the grid to which intersections are rounded


def faces_of(chains: Sequence[Floats], reach: float, stretch: float = 0.0) -> list[shapely.Polygon]:
    """The smallest regions between (n, 2) polylines.

    An end within `reach` of a line is joined to it. One that is still loose is extended, or joined
    to the next loose end, by up to `stretch`.
    """
    chains = [chain for chain in _corners_closed(chains, reach) if np.ptp(chain, axis=0).any()]
    if not chains:
        return []
    lines = np.array([shapely.linestrings(chain) for chain in chains])
    ends = np.array([(chain[0], chain[-1]) for chain in chains]).reshape(-1, 2)
    tree, points = shapely.STRtree(lines), shapely.points(ends)
    _, firsts, corner = np.unique(ends, axis=0, return_index=True, return_inverse=True)
    corner = corner.ravel()
    end, line = tree.query(points, "dwithin", reach)
    passing = (corner[2 * line] != corner[end]) & (corner[2 * line + 1] != corner[end])
    end, line = end[passing], line[passing]
    met: dict[int, list[Floats]] = {}
    for _, own in groups(corner[end]):
        nearest = own[shapely.distance(points[end[own]], lines[line[own]]).argmin()]
        met.setdefault(int(line[nearest]), []).append(ends[end[nearest]])
    alone = np.setdiff1d(firsts[np.bincount(corner) == 1], end) if stretch else firsts[:0]
    a, b = shapely.STRtree(points[alone]).query_nearest(points[alone], stretch or 1, exclusive=True)
    partner = dict(zip(alone[a].tolist(), alone[b].tolist()))
    paired = [k for k, other in partner.items() if partner.get(other) == k and k != other ^ 1]
    extra = [shapely.linestrings(ends[[one, partner[one]]]) for one in paired if one < partner[one]]
    for loose in alone.tolist():
        ahead = unit(ends[loose] - chains[loose // 2][-2 if loose % 2 else 1])
        extension = shapely.linestrings(ends[loose] + np.outer((reach, stretch), ahead))
        if len(hit := tree.query(extension, "dwithin", reach / 2)):
            goals = shapely.get_coordinates(shapely.shortest_line(lines[hit], extension))[::2]
            first = int(np.linalg.norm(goals - ends[loose], axis=1).argmin())
            extra.append(shapely.linestrings([ends[loose], goals[first]]))
            met.setdefault(int(hit[first]), []).append(goals[first])
    for index, added in met.items():
        lines[index] = _with_vertices(lines[index], np.array(added))
    crossed = shapely.union_all([*lines, *extra], grid_size=_PRECISION * reach)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(crossed)))
    return list(shapely.set_precision(faces, 0))


def _corners_closed(chains: Sequence[Floats], reach: float) -> list[Floats]:
    """The polylines, with ends that nearly meet moved on to one another."""
    ends = np.reshape([(chain[0], chain[-1]) for chain in chains], (-1, 2))
    points = shapely.points(ends)
    ends = ends[components(len(ends), *shapely.STRtree(points).query(points, "dwithin", reach))]
    return [np.vstack([a, chain[1:-1], b]) for chain, (a, b) in zip(chains, ends.reshape(-1, 2, 2))]


def _with_vertices(line: shapely.LineString, points: Floats) -> shapely.LineString:
    """A line with further vertices, each in the place along it that is nearest."""
    own = shapely.get_coordinates(line)
    places = shapely.line_locate_point(line, shapely.points(points))
    order = np.argsort(np.r_[places_of(own), places], kind="stable")
    return shapely.LineString(np.vstack([own, points])[order])


def filled(region: shapely.Geometry) -> shapely.Geometry:
    """A region without its holes."""
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(polygons_in(region))))


def is_symmetric(region: shapely.Geometry, axis: int, middle: float) -> bool:
    """Whether a region is nearly symmetric about the coordinate `middle` on x or y."""
    mirrored = shapely.transform(region, lambda p: p - 2 * (p - middle) * np.eye(2)[axis])
    return bool((region ^ mirrored).area < _MAX_ASYMMETRY * region.area)


def polygons_in(region: shapely.Geometry) -> list[shapely.Polygon]:
    """The connected parts of a region that have an area."""
    return [part for part in shapely.get_parts(region) if part.area > 0]


def as_section(region: shapely.Geometry) -> CrossSection:
    """A region as a CrossSection, which offsets quickly, and robustly even with tiny edges."""
    return CrossSection(rings_of(region)) if region.area else CrossSection()


def as_region(section: CrossSection) -> shapely.Geometry:
    """A CrossSection as a shapely region."""
    parts = (part.to_polygons() for part in section.decompose())
    region = shapely.MultiPolygon([(rings[0], rings[1:]) for rings in parts if rings])
    return region if region.is_valid else shapely.make_valid(region, method="structure")


def offset(section: CrossSection, by: float) -> CrossSection:
    """A region with its sides moved outward, and its corners still sharp."""
    return section.offset(by, JoinType.Miter, 3)


def wide_parts(section: CrossSection, width: float) -> CrossSection:
    """A region without its parts that are narrower than a width."""
    return offset(offset(section, -width / 2), width / 2 * (1 + 1e-4)) ^ section


def grown(region: shapely.Geometry, by: float) -> shapely.Geometry:
    """`offset`, for a shapely region."""
    return as_region(offset(as_section(region), by))


def opened(region: shapely.Geometry, width: float) -> shapely.Geometry:
    """`wide_parts`, for a shapely region."""
    return as_region(wide_parts(as_section(region), width))


def rings_of(region: shapely.Geometry) -> list[Floats]:
    """(n, 2) the corners of each ring, with the region on their left."""
    rings = shapely.get_rings(shapely.orient_polygons(np.array(polygons_in(region), object)))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]


def edges_of(region: shapely.Geometry) -> Floats:
    """(n, 2, 2) the edges of all rings, with the region on their left."""
    edges = (np.stack([ring, np.roll(ring, -1, 0)], 1) for ring in rings_of(region))
    return np.concatenate([np.empty((0, 2, 2)), *edges])


def region_in(rings: Sequence[Floats]) -> shapely.Geometry:
    """The points that an odd number of (n, 2) rings surround."""
    region = shapely.Polygon()
    for ring in rings:
        if len(ring) > 2:
            region = region ^ shapely.make_valid(shapely.Polygon(ring), method="structure")
    return shapely.MultiPolygon(polygons_in(region))
