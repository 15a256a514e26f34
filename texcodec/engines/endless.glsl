// Renders the endless plane of a .txc file from ordinary textures and its table.
//
//     TxcTaps taps = txcTaps(table, place, dFdx(place), dFdy(place), origin, seed, variation);
//     vec3 albedo = txcSample(albedoMap, taps).rgb * txcGain(taps);
//
// `place` is in sides of the picture, with y running down from its top row. `origin`, in texels,
// is added to it exactly: keep `place` small, and far coordinates lose no precision. `variation`
// scales the large blotches, and is usually 1. The maps must repeat, and all take the same taps.
// The table must reach the GPU as it is: 8-bit RGBA, linear, uncompressed and top row first.

// On OpenGL ES, an int has only 16 bits unless more are asked for.
#ifdef GL_ES
precision highp float;
precision highp int;
precision highp sampler2D;
#endif

// Up to four places in the picture, two in `upper` and two in `lower`, with their weights.
struct TxcTaps {
    vec4 weights;
    vec4 upper;
    vec4 lower;
    vec2 dx;
    vec2 dy;
    vec3 gain;
};

// The head of the table. `varies` is 1 on an endless axis, and 0 on one that stays as it is.
struct TxcGrid {
    ivec2 size;
    ivec2 period;
    ivec2 cells;
    ivec2 cuts;
    ivec2 knots;
    int choices;
    ivec2 varies;
};

// A point of the plane: the whole periods before it, and its `spot` in the next, in texels.
// `blur` is half the texels that a pixel of the screen covers.
struct TxcPoint {
    ivec2 turns;
    vec2 spot;
    vec2 blur;
};

// The two pieces of a course that meet at a joint, as places along and across the course.
struct TxcJunction {
    vec2 before;
    vec2 after;
    float share;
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

// Texels in the head of the table.
const int TXC_HEADER = 8;
// The table adds this to a signed number.
const float TXC_BIAS = 32768.0;
// Points a side in the first layer of blotches. The second has one fewer.
const int TXC_BLOTCH_SIDE = 64;
// The stored value of a blotch of strength 1.
const float TXC_BLOTCH_ONE = 4096.0;
// Texels that describe one course, or one stone.
const int TXC_RECORD = 3;
// With this added, an sRGB value is a power of its light.
const float TXC_SRGB_OFFSET = 0.055;

// Returns two numbers of the table. A solid table has no alpha, and a texel for each number.
ivec2 txcEntry(sampler2D table, int index) {
#ifdef TXC_SOLID_TABLE
    ivec2 first = ivec2(2 * (index & 255), index >> 8);
    ivec2 second = first + ivec2(1, 0);
    vec4 texel = vec4(texelFetch(table, first, 0).rg, texelFetch(table, second, 0).rg);
#else
    ivec2 first = ivec2(index & 255, index >> 8);
    vec4 texel = texelFetch(table, first, 0);
#endif
    ivec4 bytes = ivec4(texel * 255.0 + 0.5);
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

int txcModulo(int value, int divisor) {
    return value - divisor * txcDivided(value, divisor);
}

int txcChoice(uint hash, int count) {
    return int(hash & 65535u) % count;
}

// `spot` and `cell` are within one period, or one cell beyond it.
TxcPatch txcPatch(sampler2D table, TxcGrid grid, vec2 spot, ivec2 cell, ivec2 turns, uint seed) {
    ivec2 ahead = cell + grid.cells;
    ivec2 slot = ahead % grid.cells;
    uint hash = txcHash(seed, 0, grid.varies * (turns * grid.cells + cell));
    int choice = txcChoice(hash, grid.choices);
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

// Returns the taps of the four patches round a point. Their gain is their own noise, not yet scaled.
TxcTaps txcPatchTaps(sampler2D table, TxcGrid grid, TxcPoint at, uint seed) {
    vec2 quad = at.spot * vec2(grid.cells) / vec2(grid.period) + 0.5;
    ivec2 cell = ivec2(quad) - 1;
    TxcPatch topLeft = txcPatch(table, grid, at.spot, cell, at.turns, seed);
    TxcPatch topRight = txcPatch(table, grid, at.spot, cell + ivec2(1, 0), at.turns, seed);
    TxcPatch bottomLeft = txcPatch(table, grid, at.spot, cell + ivec2(0, 1), at.turns, seed);
    TxcPatch bottomRight = txcPatch(table, grid, at.spot, cell + ivec2(1, 1), at.turns, seed);

    // Each patch lies over those before it, from its own cuts on.
    float upper = txcWeight(table, grid, topRight, 0, at.blur.x);
    float right = txcWeight(table, grid, bottomRight, 0, at.blur.x);
    float left = (1.0 - right) * txcWeight(table, grid, bottomLeft, 1, at.blur.y);
    right *= txcWeight(table, grid, bottomRight, 1, at.blur.y);
    float top = 1.0 - left - right;

    vec4 noises = vec4(topLeft.noise, topRight.noise, bottomLeft.noise, bottomRight.noise);
    float noise = txcBetween(noises, fract(quad)) + 0.5 * txcFarNoise(seed, at.turns * grid.cells + cell, fract(quad));
    TxcTaps taps;
    taps.weights = vec4(top * (1.0 - upper), top * upper, left, right);
    taps.upper = vec4(vec2(topLeft.start) + topLeft.inside, vec2(topRight.start) + topRight.inside);
    taps.lower = vec4(vec2(bottomLeft.start) + bottomLeft.inside, vec2(bottomRight.start) + bottomRight.inside);
    taps.dx = vec2(0.0, 0.0);
    taps.dy = vec2(0.0, 0.0);
    taps.gain = vec3(noise, noise, noise);
    return taps;
}

// Returns where a course starts. `row` may lie in the period before or after.
float txcCourseStart(sampler2D table, int records, int count, int side, int row) {
    return float(txcDivided(row, count) * side + txcEntry(table, records + TXC_RECORD * txcModulo(row, count)).x);
}

// Returns the course whose start lies nearest, by halving the range.
int txcNearestCourse(sampler2D table, int records, int count, int side, float spot) {
    int below = -1;
    int above = count;
    while (above - below > 1) {
        int middle = (below + above) / 2;
        if (float(txcEntry(table, records + TXC_RECORD * middle).x) <= spot) below = middle;
        else above = middle;
    }
    float sum = txcCourseStart(table, records, count, side, below) + txcCourseStart(table, records, count, side, above);
    return 2.0 * spot < sum ? below : above;
}

// Returns the junction nearest to a point of course `row`, whose texels start at `record`.
// Here x runs along the course, and the y of the spot is from the course's start.
TxcJunction txcJunction(sampler2D table, int record, int row, int side, TxcPoint at, uint seed) {
    ivec2 own = txcEntry(table, record + 1);
    ivec2 group = txcEntry(table, record + 2);
    int first = txcEntry(table, own.x + txcChoice(txcHash(seed, 1, ivec2(0, row)), own.y)).x;
    int piece = int(floor((at.spot.x + float(side / 2 - first)) / float(side)));
    vec2 inside = vec2(at.spot.x - float(first + piece * side), at.spot.y);
    piece += at.turns.x;
    float fade = max(float(txcEntry(table, record).y), min(at.blur.x, float(side) / 32.0));
    TxcJunction junction;
    junction.before = inside + vec2(txcEntry(table, group.x + txcChoice(txcHash(seed, 0, ivec2(piece - 1, row)), group.y)));
    junction.after = inside + vec2(txcEntry(table, group.x + txcChoice(txcHash(seed, 0, ivec2(piece, row)), group.y)));
    junction.share = smoothstep(-fade, fade, inside.x);
    return junction;
}

// Returns the taps of the two courses round a point. Their part of the table starts at `first`.
TxcTaps txcCourseTaps(sampler2D table, int first, ivec2 size, TxcPoint at, uint seed) {
    ivec2 head = txcEntry(table, first);
    int count = head.x;
    int records = first + 2;
    bool isUpright = head.y == 1;
    ivec2 sides = isUpright ? size.yx : size;
    TxcPoint level;
    level.turns = isUpright ? at.turns.yx : at.turns;
    level.spot = isUpright ? at.spot.yx : at.spot;
    level.blur = isUpright ? at.blur.yx : at.blur;
    float spot = level.spot.y;
    int row = txcNearestCourse(table, records, count, sides.y, spot);
    float previous = txcCourseStart(table, records, count, sides.y, row - 1);
    float start = txcCourseStart(table, records, count, sides.y, row);
    float next = txcCourseStart(table, records, count, sides.y, row + 1);
    float fade = max(float(txcEntry(table, first + 1).x), min(level.blur.y, min(start - previous, next - start) / 4.0));
    float later = smoothstep(-fade, fade, spot - start);
    int number = level.turns.y * count + row;
    level.spot.y = spot - previous;
    TxcJunction upper = txcJunction(table, records + TXC_RECORD * txcModulo(row - 1, count), number - 1, sides.x, level, seed);
    level.spot.y = spot - start;
    TxcJunction lower = txcJunction(table, records + TXC_RECORD * txcModulo(row, count), number, sides.x, level, seed);
    TxcTaps taps;
    taps.weights = vec4((1.0 - later) * vec2(1.0 - upper.share, upper.share), later * vec2(1.0 - lower.share, lower.share));
    taps.upper = isUpright ? vec4(upper.before.yx, upper.after.yx) : vec4(upper.before, upper.after);
    taps.lower = isUpright ? vec4(lower.before.yx, lower.after.yx) : vec4(lower.before, lower.after);
    taps.dx = vec2(0.0, 0.0);
    taps.dy = vec2(0.0, 0.0);
    taps.gain = vec3(0.0, 0.0, 0.0);
    return taps;
}

// Returns one layer of the model's blotches, `share` of the way on from the point `before`.
float txcBlotchLayer(sampler2D table, int values, int layer, ivec2 before, vec2 share, uint seed) {
    int side = TXC_BLOTCH_SIDE - layer;
    int left = txcModulo(before.x + txcChoice(txcHash(seed, 1, ivec2(1, layer)), side), side);
    int top = txcModulo(before.y + txcChoice(txcHash(seed, 1, ivec2(0, layer)), side), side);
    int right = (left + 1) % side;
    int upper = values + top * TXC_BLOTCH_SIDE;
    int lower = values + (top + 1) % side * TXC_BLOTCH_SIDE;
    vec2 both = mix(
        mix(vec2(txcEntry(table, upper + left)), vec2(txcEntry(table, upper + right)), share.x),
        mix(vec2(txcEntry(table, lower + left)), vec2(txcEntry(table, lower + right)), share.x), share.y);
    return ((layer == 0 ? both.x : both.y) - TXC_BIAS) / TXC_BLOTCH_ONE;
}

float txcBlotches(sampler2D table, int first, ivec2 period, TxcPoint at, uint seed) {
    ivec2 points = txcEntry(table, first);
    vec2 among = at.spot * vec2(points) / vec2(period) - 0.5;
    ivec2 before = at.turns * points + ivec2(floor(among));
    return txcBlotchLayer(table, first + 1, 0, before, fract(among), seed) +
           txcBlotchLayer(table, first + 1, 1, before, fract(among), seed);
}

// Returns a stone's tone, with the offset of sRGB added.
vec3 txcTone(sampler2D table, int record) {
    ivec2 codes = txcEntry(table, record + 2);
    return vec3(float(codes.x & 255), float(codes.x >> 8), float(codes.y)) / 255.0 + TXC_SRGB_OFFSET;
}

// Returns the factor that gives the stone at one point of the labels the tone of another.
vec3 txcStoneFactor(sampler2D table, int records, int count, ivec2 shape, ivec2 turns, ivec2 corner, uint seed) {
    ivec2 within = (corner + shape) % shape;
    int index = within.y * shape.x + within.x;
    ivec2 pair = txcEntry(table, records + TXC_RECORD * count + index / 2);
    int label = index % 2 == 0 ? pair.x : pair.y;
    if (label == 0) return vec3(1.0, 1.0, 1.0);
    int record = records + TXC_RECORD * (label - 1);
    ivec2 repeats = turns + (corner - txcEntry(table, record) + shape / 2 + shape) / shape - 1;
    ivec2 kind = txcEntry(table, record + 1);
    int other = kind.x + txcChoice(txcStirred(txcHash(seed, 0, repeats) + uint(label)), kind.y);
    return txcTone(table, records + TXC_RECORD * other) / txcTone(table, record);
}

vec3 txcStoneFactors(sampler2D table, int first, ivec2 size, TxcPoint at, uint seed) {
    ivec2 shape = txcEntry(table, first);
    int count = txcEntry(table, first + 1).x;
    int records = first + 2;
    vec2 among = at.spot * vec2(shape) / vec2(size) - 0.5;
    ivec2 before = ivec2(floor(among));
    vec2 share = fract(among);
    vec3 upper = mix(txcStoneFactor(table, records, count, shape, at.turns, before, seed),
                     txcStoneFactor(table, records, count, shape, at.turns, before + ivec2(1, 0), seed), share.x);
    vec3 lower = mix(txcStoneFactor(table, records, count, shape, at.turns, before + ivec2(0, 1), seed),
                     txcStoneFactor(table, records, count, shape, at.turns, before + ivec2(1, 1), seed), share.x);
    // Where a pixel of the screen covers a stone, the mipmaps have averaged its tone away.
    float stones = length(at.blur / vec2(size)) * sqrt(float(count));
    return mix(mix(upper, lower, share.y), vec3(1.0, 1.0, 1.0), smoothstep(0.2, 0.7, stones));
}

TxcGrid txcGrid(sampler2D table) {
    TxcGrid grid;
    grid.size = txcEntry(table, 0);
    grid.period = txcEntry(table, 1);
    grid.cells = txcEntry(table, 2);
    grid.cuts = txcEntry(table, 3);
    grid.knots = txcEntry(table, 4);
    grid.choices = txcEntry(table, 5).x;
    int fixedAxes = txcEntry(table, 7).y;
    grid.varies = ivec2(1 - (fixedAxes & 1), 1 - (fixedAxes >> 1));
    return grid;
}

// Returns where to sample the maps at one place of the plane, and the factor on its colour.
TxcTaps txcTaps(sampler2D table, vec2 place, vec2 dx, vec2 dy, ivec2 origin, uint seed, float variation) {
    TxcGrid grid = txcGrid(table);
    vec2 size = vec2(grid.size);
    TxcPoint at;
    at.turns = ivec2(txcDivided(origin.x, grid.period.x), txcDivided(origin.y, grid.period.y));
    at.spot = place * size + vec2(origin - at.turns * grid.period);
    vec2 further = floor(at.spot / vec2(grid.period));
    at.turns += ivec2(further);
    at.spot -= further * vec2(grid.period);
    at.blur = 0.5 * max(abs(dx), abs(dy)) * size;

    int directory = txcEntry(table, 5).y;
    int blotches = directory > 0 ? txcEntry(table, directory).x : 0;
    int courses = directory > 0 ? txcEntry(table, directory).y : 0;
    int stones = directory > 0 ? txcEntry(table, directory + 1).x : 0;
    TxcTaps taps;
    if (courses > 0) taps = txcCourseTaps(table, courses, grid.size, at, seed);
    else taps = txcPatchTaps(table, grid, at, seed);
    taps.upper /= size.xyxy;
    taps.lower /= size.xyxy;
    taps.dx = dx;
    taps.dy = dy;

    float noise = blotches > 0 ? txcBlotches(table, blotches, grid.period, at, seed) : taps.gain.x;
    vec3 strengths = (vec3(vec2(txcEntry(table, 6)), float(txcEntry(table, 7).x)) - TXC_BIAS) / 256.0;
    taps.gain = max(1.0 + variation * noise * strengths, vec3(0.0, 0.0, 0.0));
    if (stones > 0) taps.gain *= txcStoneFactors(table, stones, grid.size, at, seed);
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
    return (coded + TXC_SRGB_OFFSET) * taps.gain - TXC_SRGB_OFFSET;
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
#ifdef TXC_GREEN_DOWN
    tilt.y = -tilt.y;
#endif
    return (tilt.x * side.right - tilt.y * side.down) / sqrt(max(1.0 - dot(tilt, tilt), 0.01));
}
