// Draws the endless plane of a .txc file from ordinary textures and its table.
//
//     TxcTaps taps = txcTaps(table, place, dFdx(place), dFdy(place), origin, seed, variation);
//     vec3 albedo = txcSample(albedoMap, taps).rgb * txcGain(taps);
//
// `place` is in sides of the picture, with y running down from its top row. `origin`, in texels,
// is added to it exactly: keep `place` small, and far coordinates lose no precision. `variation`
// scales the large blotches, and is usually 1. The maps must repeat, and all take the same taps.
// The table must reach the GPU as it is: 8-bit RGBA, linear, uncompressed and not flipped.

struct TxcTaps {
    vec4 weights;
    vec4 upper;
    vec4 lower;
    vec2 dx;
    vec2 dy;
    vec3 gain;
};

struct TxcGrid {
    ivec2 size;
    ivec2 period;
    ivec2 cells;
    ivec2 cuts;
    ivec2 knots;
    int choices;
};

// `inside` is the point from its cell's corner, and `start` where that corner lies in the picture.
struct TxcPatch {
    vec2 inside;
    ivec2 start;
    float noise;
};

// One way to lay the plane on a surface: the directions in which its x and y grow.
struct TxcSide {
    vec3 right;
    vec3 down;
    float weight;
};

const int TXC_HEADER = 8;
const float TXC_BIAS = 32768.0;

ivec2 txcEntry(sampler2D table, int index) {
    ivec4 bytes = ivec4(texelFetch(table, ivec2(index & 255, index >> 8), 0) * 255.0 + 0.5);
    return ivec2(bytes.x + 256 * bytes.y, bytes.z + 256 * bytes.w);
}

uint txcStirred(uint word) {
    uint once = (word ^ (word >> 16u)) * 2146121005u;
    uint twice = (once ^ (once >> 15u)) * 2221713035u;
    return twice ^ (twice >> 16u);
}

uint txcHash(uint seed, int octave, ivec2 cell) {
    return txcStirred(txcStirred(txcStirred(seed) + uint(2 * cell.y + octave)) + uint(cell.x));
}

float txcNoise(uint hash) {
    return float(hash >> 16u) / TXC_BIAS - 1.0;
}

// Rounds down, which the division of a negative number need not do.
int txcDivided(int value, int divisor) {
    return value >= 0 ? value / divisor : -1 - (-1 - value) / divisor;
}

// `spot` and `cell` are within one period, or one cell beyond it.
TxcPatch txcPatch(sampler2D table, TxcGrid grid, vec2 spot, ivec2 cell, ivec2 turns, uint seed) {
    ivec2 ahead = cell + grid.cells;
    ivec2 slot = ahead % grid.cells;
    uint hash = txcHash(seed, 0, turns * grid.cells + cell);
    int choice = int(hash & 65535u) % grid.choices;
    TxcPatch piece;
    piece.inside = spot - vec2(ahead * grid.period / grid.cells - grid.period);
    piece.start = txcEntry(table, TXC_HEADER + (slot.y * grid.cells.x + slot.x) * grid.choices + choice);
    piece.noise = txcNoise(hash);
    return piece;
}

// How far the patch has faded in at its own cut: for axis 0 its left one, and for 1 its top one.
float txcWeight(sampler2D table, TxcGrid grid, TxcPatch piece, int axis, float blur) {
    bool isLeft = axis == 0;
    ivec2 size = isLeft ? grid.size : grid.size.yx;
    ivec2 start = isLeft ? piece.start : piece.start.yx;
    vec2 inside = isLeft ? piece.inside : piece.inside.yx;
    int cuts = isLeft ? grid.cuts.x : grid.cuts.y;
    int knots = isLeft ? grid.knots.x : grid.knots.y;
    vec2 cell = vec2(grid.period) / vec2(grid.cells);
    float reach = (isLeft ? cell.x : cell.y) / 2.0 - 1.0;
    int cut = (start.x * cuts + size.x / 2) / size.x;
    int first = TXC_HEADER + grid.cells.x * grid.cells.y * grid.choices + (cut % cuts) * knots;
    first += isLeft ? 0 : grid.cuts.x * grid.knots.x;
    float along = fract((float(start.y) + inside.y) / float(size.y)) * float(knots);
    vec2 before = vec2(txcEntry(table, first + int(along) % knots));
    vec2 knot = mix(before, vec2(txcEntry(table, first + (int(along) + 1) % knots)), fract(along));
    // From afar the fade widens, so that the cut does not shimmer.
    float fade = min(max(knot.y, min(blur, reach / 4.0)), reach);
    float middle = float(cut * size.x - start.x * cuts) / float(cuts) + knot.x - TXC_BIAS;
    return smoothstep(-fade, fade, inside.x - clamp(middle, fade - reach, reach - fade));
}

float txcBetween(vec4 corners, vec2 share) {
    vec2 eased = share * share * (3.0 - 2.0 * share);
    return mix(mix(corners.x, corners.y, eased.x), mix(corners.z, corners.w, eased.x), eased.y);
}

// `cell` is the first of the four round the point, and `share` the way from it to the last.
float txcFarNoise(uint seed, ivec2 cell, vec2 share) {
    ivec2 first = ivec2(txcDivided(cell.x, 4), txcDivided(cell.y, 4));
    vec4 corners = vec4(
        txcNoise(txcHash(seed, 1, first)), txcNoise(txcHash(seed, 1, first + ivec2(1, 0))),
        txcNoise(txcHash(seed, 1, first + ivec2(0, 1))), txcNoise(txcHash(seed, 1, first + ivec2(1, 1))));
    return txcBetween(corners, (vec2(cell - 4 * first) + share) / 4.0);
}

TxcTaps txcTaps(sampler2D table, vec2 place, vec2 dx, vec2 dy, ivec2 origin, uint seed, float variation) {
    TxcGrid grid;
    grid.size = txcEntry(table, 0);
    grid.period = txcEntry(table, 1);
    grid.cells = txcEntry(table, 2);
    grid.cuts = txcEntry(table, 3);
    grid.knots = txcEntry(table, 4);
    grid.choices = txcEntry(table, 5).x;
    vec2 size = vec2(grid.size);
    vec2 period = vec2(grid.period);
    ivec2 turns = ivec2(txcDivided(origin.x, grid.period.x), txcDivided(origin.y, grid.period.y));
    vec2 spot = place * size + vec2(origin - turns * grid.period);
    vec2 further = floor(spot / period);
    turns += ivec2(further);
    spot -= further * period;
    vec2 quad = spot * vec2(grid.cells) / period + 0.5;
    ivec2 cell = ivec2(quad) - 1;
    TxcPatch topLeft = txcPatch(table, grid, spot, cell, turns, seed);
    TxcPatch topRight = txcPatch(table, grid, spot, cell + ivec2(1, 0), turns, seed);
    TxcPatch bottomLeft = txcPatch(table, grid, spot, cell + ivec2(0, 1), turns, seed);
    TxcPatch bottomRight = txcPatch(table, grid, spot, cell + ivec2(1, 1), turns, seed);

    // Each patch lies over those before it, from its own cuts on.
    vec2 blur = 0.5 * max(abs(dx), abs(dy)) * size;
    float upper = txcWeight(table, grid, topRight, 0, blur.x);
    float right = txcWeight(table, grid, bottomRight, 0, blur.x);
    float left = (1.0 - right) * txcWeight(table, grid, bottomLeft, 1, blur.y);
    right *= txcWeight(table, grid, bottomRight, 1, blur.y);
    float top = 1.0 - left - right;

    vec4 noises = vec4(topLeft.noise, topRight.noise, bottomLeft.noise, bottomRight.noise);
    float noise = txcBetween(noises, fract(quad)) + 0.5 * txcFarNoise(seed, turns * grid.cells + cell, fract(quad));
    vec3 strengths = (vec3(vec2(txcEntry(table, 6)), float(txcEntry(table, 7).x)) - TXC_BIAS) / 256.0;
    TxcTaps taps;
    taps.weights = vec4(top * (1.0 - upper), top * upper, left, right);
    taps.upper = vec4(vec2(topLeft.start) + topLeft.inside, vec2(topRight.start) + topRight.inside) / size.xyxy;
    taps.lower = vec4(vec2(bottomLeft.start) + bottomLeft.inside, vec2(bottomRight.start) + bottomRight.inside) / size.xyxy;
    taps.dx = dx;
    taps.dy = dy;
    taps.gain = max(1.0 + variation * noise * strengths, vec3(0.0, 0.0, 0.0));
    return taps;
}

// Most points need one fetch. The gradients are given, or each cut would show in the mipmaps.
vec4 txcSample(sampler2D map, TxcTaps taps) {
    vec4 sum = vec4(0.0, 0.0, 0.0, 0.0);
    if (taps.weights.x > 0.001) sum += taps.weights.x * textureGrad(map, taps.upper.xy, taps.dx, taps.dy);
    if (taps.weights.y > 0.001) sum += taps.weights.y * textureGrad(map, taps.upper.zw, taps.dx, taps.dy);
    if (taps.weights.z > 0.001) sum += taps.weights.z * textureGrad(map, taps.lower.xy, taps.dx, taps.dy);
    if (taps.weights.w > 0.001) sum += taps.weights.w * textureGrad(map, taps.lower.zw, taps.dx, taps.dy);
    return sum;
}

// The factor for the base colour, as light.
vec3 txcGain(TxcTaps taps) {
    return pow(taps.gain, vec3(2.4, 2.4, 2.4));
}

// The same, for a base colour that is still in sRGB.
vec3 txcVaried(vec3 coded, TxcTaps taps) {
    return (coded + 0.055) * taps.gain - 0.055;
}

// For triplanar mapping, with y up. Sum over the axes 0, 1 and 2, and skip those of no weight.
TxcSide txcTriplanarSide(vec3 normal, int axis) {
    vec3 weights = max(abs(normal) - 0.45, vec3(0.0, 0.0, 0.0));
    weights *= weights;
    vec3 own = vec3(axis == 0 ? 1.0 : 0.0, axis == 1 ? 1.0 : 0.0, axis == 2 ? 1.0 : 0.0);
    TxcSide side;
    side.down = axis == 1 ? vec3(0.0, 0.0, 1.0) : vec3(0.0, -1.0, 0.0);
    side.right = cross(dot(normal, own) < 0.0 ? -own : own, side.down);
    side.weight = dot(weights, own) / (weights.x + weights.y + weights.z);
    return side;
}

vec2 txcProjected(vec3 position, TxcSide side) {
    return vec2(dot(position, side.right), dot(position, side.down));
}

// For a mesh's own coordinates, from the screen's derivatives of the position and of `place`.
TxcSide txcMappedSide(vec3 positionDx, vec3 positionDy, vec2 dx, vec2 dy) {
    float turn = dx.x * dy.y - dx.y * dy.x < 0.0 ? -1.0 : 1.0;
    vec3 right = turn * (positionDx * dy.y - positionDy * dx.y);
    vec3 down = turn * (positionDy * dx.x - positionDx * dy.x);
    TxcSide side;
    side.right = right / max(length(right), 1e-30);
    side.down = down / max(length(down), 1e-30);
    side.weight = 1.0;
    return side;
}

// What to add to the surface's normal, for the red and green of a normal map whose green points up.
vec3 txcTilt(vec2 coded, TxcSide side) {
    vec2 tilt = 2.0 * coded - 1.0;
    return (tilt.x * side.right - tilt.y * side.down) / sqrt(max(1.0 - dot(tilt, tilt), 0.01));
}
