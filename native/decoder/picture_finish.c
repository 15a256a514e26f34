// Adds the guides of each layer, and then runs the edge filters and the shaping.
// Spec: spec/pictures.md "Finishing".
#include "picture_finish.h"

#include "core_numbers.h"

// An edge filter reads the neighbours at plus and minus these offsets.
static const int8_t EDGE_OFFSETS[EDGE_PAIRS][AXES] = {{0, 1}, {1, 0}, {1, 1},  {1, -1}, {0, 2},
                                                      {2, 0}, {2, 2}, {2, -2}, {0, 4},  {4, 0}};

static int guide_radius(const Layer *layer) {
    int radius = 0;
    for (int k = 0; k < layer->plane_count; k++)
        for (int i = 0; i < layer->planes[k].guide_count; i++)
            radius = (int)max_of(radius, layer->planes[k].guides[i].radius);
    return radius;
}

static int filter_rounds(const Detail *detail) {
    int rounds = 0;
    for (const Layer *layer = detail->layers; layer < detail->layers + detail->layer_count; layer++)
        for (int k = 0; k < layer->plane_count; k++)
            rounds = (int)max_of(rounds, layer->planes[k].filter_count);
    return rounds;
}

int txc_finish_margin(const Detail *detail, const Shaping *shaping) {
    int margin = EDGE_RADIUS * filter_rounds(detail) + txc_shaping_margin(shaping);
    for (int i = 0; i < detail->layer_count; i++)
        margin += guide_radius(&detail->layers[i]);
    return margin;
}

static void shrink(Planes *planes, int size[AXES], int margin) {
    *planes = planes_from(planes, margin, margin);
    size[DOWN] -= 2 * margin;
    size[ACROSS] -= 2 * margin;
}

static void add_guide(const Kernels *kernels, const Guide *guide, int target, const int size[AXES],
                      float *scratch, const Planes *planes) {
    int side = 2 * guide->radius + 1;
    for (int y = 0; y < size[DOWN]; y++)
        for (int n = 0; n < side; n++) {
            const float *row = row_of(planes, guide->source, y + n - guide->radius) - guide->radius;
            kernels->weigh_rows(row, 1, guide->taps + n * side, side, size[ACROSS], scratch);
            kernels->add_scaled(scratch, 1, size[ACROSS], row_of(planes, target, y));
        }
}

// Applies an edge filter in place. Results wait in `held` until the rows that they replace are no
// longer needed.
static void filter_plane(const Kernels *kernels, const EdgeFilter *filter, int plane,
                         const int size[AXES], const Planes *held, const Planes *planes) {
    enum { DELAY = EDGE_RADIUS + 1 };
    TXC_ASSERT(has_room(held, DELAY, size[ACROSS]));
    ptrdiff_t offsets[EDGE_PAIRS];
    for (int i = 0; i < EDGE_PAIRS; i++)
        offsets[i] = EDGE_OFFSETS[i][DOWN] * planes->row_stride + EDGE_OFFSETS[i][ACROSS];
    for (int y = 0; y < size[DOWN] + DELAY; y++) {
        float *row = row_of(held, 0, y % DELAY);
        if (y >= DELAY)
            memcpy(row_of(planes, plane, y - DELAY), row, (size_t)size[ACROSS] * sizeof(float));
        if (y < size[DOWN])
            kernels->filter_edges(filter, offsets, row_of(planes, plane, y), size[ACROSS], row);
    }
}

Planes txc_finish(const Kernels *kernels, const Detail *detail, const Shaping *shaping,
                  const int size[AXES], const ShapingScratch *scratch, Planes planes) {
    const Layer *end = detail->layers + detail->layer_count;
    int valid[AXES] = {size[DOWN], size[ACROSS]};
    // Each stage reads beyond what it writes, into the margin that it then gives up.
    TXC_ASSERT(has_room(&planes, size[DOWN], size[ACROSS]));
    TXC_ASSERT(min_of(size[DOWN], size[ACROSS]) > 2 * txc_finish_margin(detail, shaping));
    for (const Layer *layer = detail->layers; layer < end; layer++) {
        shrink(&planes, valid, guide_radius(layer));
        for (int k = 0; k < layer->plane_count; k++)
            for (int i = 0; i < layer->planes[k].guide_count; i++)
                add_guide(kernels, &layer->planes[k].guides[i], layer->first_plane + k, valid,
                          scratch->taps.values, &planes);
    }
    for (int round = 0; round < filter_rounds(detail); round++) {
        shrink(&planes, valid, EDGE_RADIUS);
        for (const Layer *layer = detail->layers; layer < end; layer++)
            for (int k = 0; k < layer->plane_count; k++)
                if (round < layer->planes[k].filter_count)
                    filter_plane(kernels, &layer->planes[k].filters[round], layer->first_plane + k,
                                 valid, &scratch->taps, &planes);
    }
    return txc_shape(kernels, shaping, valid, (bool[AXES]){0}, scratch, planes);
}
