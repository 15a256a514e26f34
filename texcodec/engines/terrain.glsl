// Renders endless layers of a terrain, from three texture arrays with a slice for each layer.
//
//     TxcSurface rock = txcLayer(tables, colours, details, 2, place, dFdx(place), dFdy(place), seed, 1.0);
//
// `place` is in sides of the layer's picture, with y running down from its top row. `colours` has
// sRGB colour and height, and `details` a normal's red and green, roughness and occlusion. Both must
// repeat. `tables` must reach the GPU as it is: 8 bits, linear, uncompressed and top row first.
// `txcGround` is a whole blend of up to eight layers, for a shader that has none of its own.

ENDLESS

// One layer at one place. `colour` is light if the GPU decodes sRGB, and `coded` is sRGB if it does not.
// `normal` is the red and green of a normal map, for `txcTilt`.
struct TxcSurface {
    vec3 colour;
    vec3 coded;
    float height;
    vec2 normal;
    float roughness;
    float occlusion;
};

// The layers at one point. Each `low` value is for the first four, and each `high` one for the rest.
struct TxcLayers {
    vec4 lowWeights;
    vec4 highWeights;
    vec4 lowScales;
    vec4 highScales;
    ivec4 lowSeeds;
    ivec4 highSeeds;
    int count;
    float byHeight;
    float variation;
};

// A point of a mesh in the world, with its derivatives on the screen. The y of `uv` runs down.
struct TxcFrame {
    vec3 position;
    vec3 positionDx;
    vec3 positionDy;
    vec3 normal;
    vec2 uv;
    vec2 uvDx;
    vec2 uvDy;
    bool isTriplanar;
};

// The blend at one point. `tilt` is to be added to the mesh's normal.
struct TxcGround {
    vec3 colour;
    vec3 coded;
    vec3 tilt;
    float roughness;
    float occlusion;
};

// A layer with less weight than this is not fetched. It is under half a step of an 8-bit map.
const float TXC_MIN_WEIGHT = 0.001;
// The whole range of height makes a layer's share this many doublings larger.
const float TXC_HEIGHT_DOUBLINGS = 12.0;

// Returns one layer's surface. It fetches each of the two arrays once at most places.
TxcSurface txcLayer(sampler2DArray tables, sampler2DArray colours, sampler2DArray details, int layer, vec2 place, vec2 dx, vec2 dy, uint seed, float variation) {
    TxcTaps taps = txcTaps(tables, layer, place, dx, dy, ivec2(0, 0), seed, variation);
    vec4 base = txcSample(colours, layer, taps);
    vec4 detail = txcSample(details, layer, taps);
    TxcSurface surface;
    surface.colour = base.rgb * txcGain(taps);
    surface.coded = txcVaried(base.rgb, taps);
    surface.height = base.a;
    surface.normal = detail.rg;
    surface.roughness = detail.b;
    surface.occlusion = detail.a;
    return surface;
}

// Returns a layer's share of a blend, before the shares are scaled to add up to 1. Height counts for
// less as the weight falls, so that a layer fades out with no line where its weight ends.
float txcShare(float weight, float height, float byHeight) {
    return weight * exp2(TXC_HEIGHT_DOUBLINGS * byHeight * (height - 0.5) * min(2.0 * weight, 1.0));
}

float txcNth(vec4 low, vec4 high, int number) {
    vec4 four = number < 4 ? low : high;
    vec2 two = (number & 2) == 0 ? four.xy : four.zw;
    return (number & 1) == 0 ? two.x : two.y;
}

uint txcNthSeed(ivec4 low, ivec4 high, int number) {
    ivec4 four = number < 4 ? low : high;
    ivec2 two = (number & 2) == 0 ? four.xy : four.zw;
    return uint((number & 1) == 0 ? two.x : two.y);
}

float txcWeightSum(TxcLayers layers) {
    float sum = 0.0;
    for (int number = 0; number < layers.count; number++) {
        sum += txcNth(layers.lowWeights, layers.highWeights, number);
    }
    return sum;
}

// Returns a layer's share of the weights' `sum`. Where all are 0, the first layer shows.
float txcLayerWeight(TxcLayers layers, int number, float sum) {
    float own = txcNth(layers.lowWeights, layers.highWeights, number);
    float spare = max(TXC_MIN_WEIGHT - sum, 0.0);
    return (own + (number == 0 ? spare : 0.0)) / (sum + spare);
}

// Returns the blend of the layers that show at a point, by their weights and their heights.
TxcGround txcGround(sampler2DArray tables, sampler2DArray colours, sampler2DArray details, TxcLayers layers, TxcFrame frame) {
    vec4 colour = vec4(0.0, 0.0, 0.0, 0.0);
    vec4 coded = vec4(0.0, 0.0, 0.0, 0.0);
    vec4 tilt = vec4(0.0, 0.0, 0.0, 0.0);
    float sum = txcWeightSum(layers);
    int sides = frame.isTriplanar ? 3 : 1;
    for (int axis = 0; axis < sides; axis++) {
        TxcSide side = txcMappedSide(frame.positionDx, frame.positionDy, frame.uvDx, frame.uvDy);
        vec2 place = frame.uv;
        vec2 dx = frame.uvDx;
        vec2 dy = frame.uvDy;
        if (frame.isTriplanar) {
            side = txcTriplanarSide(frame.normal, axis);
            place = txcProjected(frame.position, side);
            dx = txcProjected(frame.positionDx, side);
            dy = txcProjected(frame.positionDy, side);
        }
        for (int number = 0; number < layers.count; number++) {
            float weight = txcLayerWeight(layers, number, sum);
            if (weight < TXC_MIN_WEIGHT || side.weight <= 0.0) continue;
            float scale = txcNth(layers.lowScales, layers.highScales, number);
            uint seed = txcNthSeed(layers.lowSeeds, layers.highSeeds, number);
            TxcSurface surface = txcLayer(tables, colours, details, number, scale * place, scale * dx, scale * dy, seed, layers.variation);
            float share = side.weight * txcShare(weight, surface.height, layers.byHeight);
            colour += share * vec4(surface.colour, surface.roughness);
            coded += share * vec4(surface.coded, surface.occlusion);
            tilt += share * vec4(txcTilt(surface.normal, side), 1.0);
        }
    }
    TxcGround ground;
    ground.colour = colour.rgb / tilt.w;
    ground.coded = coded.rgb / tilt.w;
    ground.tilt = tilt.xyz / tilt.w;
    ground.roughness = colour.a / tilt.w;
    ground.occlusion = coded.a / tilt.w;
    return ground;
}
