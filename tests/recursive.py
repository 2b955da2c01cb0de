"""A second opinion: subdivision one element at a time, sharing no code with the add-on.

Vertices are any hashable names. A new one is named after the edge or face that it came from.
"""

import math
from collections import defaultdict
from itertools import count, pairwise

import numpy as np

INFINITE = 10
_names = count(10**9)


def sides(face):
    return pairwise([*face, face[0]])


def edge(a, b):
    return frozenset((a, b))


def worn(sharpness):
    return sharpness if sharpness >= INFINITE else max(sharpness - 1, 0)


class Net:
    """`angles` maps a spoke (vertex, neighbour) to its sector's (θ, is concave)."""

    def __init__(self, points, faces, creases, corners, angles):
        self.points, self.faces, self.creases = points, faces, creases
        self.corners, self.angles = corners, angles
        self.face_of, self.after, self.spokes = {}, {}, defaultdict(dict)
        for face in faces:
            for i, vertex in enumerate(face):
                ahead, behind = face[(i + 1) % len(face)], face[i - 1]
                self.face_of[vertex, ahead], self.after[vertex, ahead] = face, behind
                self.spokes[vertex] |= dict.fromkeys((ahead, behind))

    def crease(self, a, b):
        return self.creases.get(edge(a, b), 0)

    def sector(self, vertex, spoke, least):
        """The neighbours from one sharp edge round to the next, and whether they close up."""
        before = {
            b: a for a in self.spokes[vertex] if (b := self.after.get((vertex, a))) is not None
        }
        start = spoke
        while self.crease(vertex, start) < least and before.get(start, spoke) != spoke:
            start = before[start]
        ring = [start]
        while (vertex, ring[-1]) in self.after:
            ring.append(self.after[vertex, ring[-1]])
            if ring[-1] == start or self.crease(vertex, ring[-1]) >= least:
                break
        return (ring[:-1], True) if ring[-1] == start else (ring, False)

    def near(self, vertex, rings):
        reached = {vertex}
        for _ in range(rings):
            faces = [face for face in self.faces if reached.intersection(face)]
            reached = {v for face in faces for v in face}
        return Net(self.points, faces, self.creases, self.corners, self.angles)


def start(cage, scheme):
    faces = cage.faces
    if scheme in ("LOOP", "BUTTERFLY"):
        faces = [[face[0], a, b] for face in faces for a, b in pairwise(face[1:])]
    points = {i: np.array(point, float) for i, point in enumerate(cage.points)}
    net = Net(points, faces, dict(cage.creases), dict(cage.corners), {})
    for vertex, spokes in net.spokes.items():
        if len(spokes) == 2:
            extra = min(cage.creases.get(edge(vertex, spoke), 0) for spoke in spokes)
            net.corners[vertex] = min(net.corners.get(vertex, 0) + extra, INFINITE)
    net.creases |= {edge(a, b): INFINITE for a, b in net.face_of if (b, a) not in net.face_of}
    if scheme in ("EXTENDED", "LOOP"):
        for vertex, spokes in net.spokes.items():
            net.angles |= _sector_angles(net, vertex, spokes)
    return net


def _sector_angles(net, vertex, spokes):
    sharp = [spoke for spoke in spokes if net.crease(vertex, spoke) >= INFINITE]
    is_corner = len(sharp) > 2 or net.corners.get(vertex, 0) >= INFINITE
    angles = {}
    for spoke in (spoke for spoke in spokes if sharp and spoke not in sharp):
        ring, closed = net.sector(vertex, spoke, INFINITE)
        whole = 2 * math.pi if closed else math.pi
        if is_corner and not closed:
            rays = [net.points[v] - net.points[vertex] for v in ring]
            rays = [ray / np.linalg.norm(ray) for ray in rays]
            span = sum(math.acos(np.clip(a @ b, -1, 1)) for a, b in pairwise(rays))
            whole = 1.5 * math.pi if span > math.radians(200) else 0.5 * math.pi
        angles[vertex, spoke] = whole / (len(ring) - (not closed)), whole == 1.5 * math.pi
    return angles


def _vertex_point(net, vertex, smooth):
    """OpenSubdiv's rule: by the sharpness now, blended towards that of the next step."""
    here, own = net.points[vertex], net.corners.get(vertex, 0)
    creases = {spoke: net.crease(vertex, spoke) for spoke in net.spokes[vertex]}

    def by(wear):
        sharp = [net.points[spoke] for spoke, value in creases.items() if wear(value) > 0]
        if wear(own) > 0 or len(sharp) > 2:
            return here
        return 0.75 * here + sum(sharp) / 8 if len(sharp) == 2 else smooth

    fading = [value for value in (own, *creases.values()) if value > 0 and worn(value) == 0]
    share = min(np.mean(fading), 1) if fading else 1
    return share * by(lambda value: value) + (1 - share) * by(worn)


def _edge_point(net, a, b, quads):
    p, sharp = net.points, min(net.crease(a, b), 1)
    faces = [net.face_of.get((a, b)), net.face_of.get((b, a))]
    if sharp == 1 or None in faces:
        return (p[a] + p[b]) / 2
    if quads:
        wings = (sum(np.mean([p[v] for v in face], 0) for face in faces) + p[a] + p[b]) / 4
        wings = wings - 3 / 8 * (p[a] + p[b])
    else:
        wings = (p[net.after[a, b]] + p[net.after[b, a]]) / 8
    regular, proposals = math.pi / (2 if quads else 3), []
    for tagged, other in ((a, b), (b, a)):
        theta, concave = net.angles.get((tagged, other), (regular, False))
        if concave or not math.isclose(theta, regular):
            gamma = (3 / 8 if quads else 1 / 2) - math.cos(theta) / 4
            proposals.append((3 / 4 - gamma) * p[tagged] + gamma * p[other])
    smooth = wings + (np.mean(proposals, 0) if proposals else 3 / 8 * (p[a] + p[b]))
    return sharp * (p[a] + p[b]) / 2 + (1 - sharp) * smooth


def _butterfly_proposal(net, vertex, spoke, w):
    """Returns the point, and whether the vertex is extraordinary."""
    ring, closed = net.sector(vertex, spoke, 0.5)
    centre, i = net.points[vertex], ring.index(spoke)
    d = [net.points[v] - centre for v in ring]
    if not closed and len(d) == 4:
        d, closed = [*d, d[3] - d[2], d[0] - d[1]], True
    n = len(d)
    if closed:
        weights = {
            2: [3 / 8, -1 / 8],
            3: [5 / 12, -1 / 12, -1 / 12],
            4: [3 / 8, 0, -1 / 8, 0],
            6: [1 / 4 - 2 * w, 1 / 8 + 2 * w, -1 / 8 - 2 * w, 2 * w, -1 / 8 - 2 * w, 1 / 8 + 2 * w],
        }.get(n) or [
            (1 / 4 + math.cos(t) + math.cos(2 * t) / 2) / n for t in np.arange(n) * 2 * math.pi / n
        ]
        return centre + sum(weight * d[(i + j) % n] for j, weight in enumerate(weights)), n != 6
    t = np.arange(n) * math.pi / (n - 1)
    along, bend = (d[0] - d[-1]) / 2, (d[0] + d[-1]) / 2
    rest = [d[j] - math.cos(t[j]) * along - math.cos(t[j]) ** 2 * bend for j in range(n)]
    point = centre + math.cos(t[i]) * along / 2 + math.cos(t[i]) ** 2 * bend / 4
    for mode in range(1, min(3, n - 1)):
        amplitude = 2 / (n - 1) * sum(math.sin(mode * t[j]) * rest[j] for j in range(n))
        point = point + amplitude * math.sin(mode * t[i]) / 2**mode
    return point, True


def _butterfly_point(net, a, b, tension):
    p = net.points
    if net.crease(a, b) >= 0.5:

        def beyond(near, far):
            others = [v for v in net.spokes[near] if v != far and net.crease(near, v) >= 0.5]
            runs_on = len(others) == 1 and net.corners.get(near, 0) < 0.5
            return p[others[0]] if runs_on else 2 * p[near] - p[far]

        return (9 * (p[a] + p[b]) - beyond(a, b) - beyond(b, a)) / 16
    proposals = [_butterfly_proposal(net, *ends, tension) for ends in ((a, b), (b, a))]
    return np.mean(
        [point for point, odd in proposals if odd] or [point for point, _ in proposals], 0
    )


def _flatten(net):
    targets = defaultdict(list)
    for (vertex, spoke), (theta, concave) in net.angles.items():
        if not concave or spoke not in net.spokes.get(vertex, ()):
            continue
        ring, _ = net.sector(vertex, spoke, INFINITE)
        k, centre = len(ring) - 1, net.points[vertex]
        if not math.isclose(k * theta, 1.5 * math.pi) or spoke != ring[1]:
            continue
        first, last = (net.points[v] - centre for v in (ring[0], ring[-1]))
        flat = [
            (math.sin((k - i) * theta) * first + math.sin(i * theta) * last) / math.sin(k * theta)
            for i in range(k + 1)
        ]
        for i in range(k):
            if i:
                targets[ring[i]].append(centre + flat[i])
            if len(face := net.face_of[vertex, ring[i]]) == 4:
                targets[face[2]].append(centre + flat[i] + flat[i + 1])
    for vertex, places in targets.items():
        net.points[vertex] = (net.points[vertex] + np.mean(places, 0)) / 2


def step(net, scheme, tension=0.0):
    p, quads = net.points, scheme in ("CATMULL_CLARK", "EXTENDED")
    points, middles = {}, {}
    for a, b in net.face_of:
        if edge(a, b) not in middles:
            middles[edge(a, b)] = name = next(_names)
            interpolates = scheme == "BUTTERFLY"
            points[name] = (
                _butterfly_point(net, a, b, tension)
                if interpolates
                else _edge_point(net, a, b, quads)
            )
    for vertex, spokes in net.spokes.items():
        n, ring = len(spokes), np.mean([p[spoke] for spoke in spokes], 0)
        if quads:
            faces = [net.face_of[vertex, s] for s in spokes if (vertex, s) in net.face_of]
            centres = np.mean([np.mean([p[v] for v in face], 0) for face in faces], 0)
            smooth = ((n - 2) * p[vertex] + ring + centres) / n
        else:
            smooth = p[vertex] + (ring - p[vertex]) * (9 / 16 if n == 3 else 3 / 8)
        points[vertex] = p[vertex] if scheme == "BUTTERFLY" else _vertex_point(net, vertex, smooth)

    faces = []
    for face in net.faces:
        around, centre = [middles[edge(*side)] for side in sides(face)], next(_names)
        if quads:
            points[centre] = np.mean([p[v] for v in face], 0)
        faces += [[v, around[i], *[centre] * quads, around[i - 1]] for i, v in enumerate(face)]
        faces += [around] * (not quads)
    creases = {
        edge(v, m): worn(net.creases[e]) for e, m in middles.items() if e in net.creases for v in e
    }
    corners = {v: worn(net.corners[v]) for v in net.spokes if v in net.corners}
    angles = {
        (v, middles[edge(v, s)]): a for (v, s), a in net.angles.items() if edge(v, s) in middles
    }
    child = Net(points, faces, creases, corners, angles)
    _flatten(child)
    return child


def _limit(net, vertex, scheme):
    for _ in range(30):
        p, spokes = net.points, net.spokes[vertex]
        creases = [net.crease(vertex, spoke) for spoke in spokes]
        sharp = [p[s] for s, value in zip(spokes, creases, strict=True) if value >= INFINITE]
        own, n = net.corners.get(vertex, 0), len(spokes)
        if own >= INFINITE or len(sharp) > 2:
            return p[vertex]
        if len(sharp) == 2 and not own and sum(creases) == 2 * INFINITE:
            return (4 * p[vertex] + sum(sharp)) / 6
        faces = [net.face_of.get((vertex, spoke)) for spoke in spokes]
        tagged = {v for v, _ in net.angles}
        if not own and not any(creases) and not any(tagged.intersection(face) for face in faces):
            ring = sum(p[spoke] for spoke in spokes)
            if scheme == "LOOP":
                weight = 2 if n == 3 else n
                return (weight * p[vertex] + ring) / (weight + n)
            across = sum(p[face[face.index(vertex) - 2]] for face in faces)
            return (n * n * p[vertex] + 4 * ring + across) / (n * (n + 5))
        net = step(net.near(vertex, 2), scheme)
    return net.points[vertex]


def surface(cage, scheme, level, tension=0.0):
    """The limit points at this level's vertices."""
    net = start(cage, scheme)
    for _ in range(level):
        net = step(net, scheme, tension)
    if scheme == "BUTTERFLY":
        return np.array([net.points[vertex] for vertex in net.spokes])
    return np.array([_limit(net, vertex, scheme) for vertex in list(net.spokes)])
