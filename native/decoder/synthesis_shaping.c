// Runs a level's shaping: its gains, filter banks and tone curves.
// Spec: spec/README.md "Shaping"; spec/pictures.md "Picture shaping".
#include "synthesis_shaping.h"

#include "core_blur.h"

enum {
    HALF_BAND_RADIUS = 3, // Pixels.
    HALF_BAND_TAPS = 2 * HALF_BAND_RADIUS + 1,
    WIDE_SPACING = 2, // Pixels between the taps of a wide bank.
};
// This keeps the lower half of the frequencies, before and after a wide bank.
static const float HALF_BAND[HALF_BAND_TAPS] = {-1 / 32.f, 0, 9 / 32.f, 16 / 32.f,
                                                9 / 32.f,  0, -1 / 32.f};

static int margin_of(const Shaping *shaping, const Step *step) {
    if (step->is_wide)
        return WIDE_SPACING * BANK_MARGIN + 2 * HALF_BAND_RADIUS;
    return step->bank ? BANK_MARGIN + (shaping->link_count ? LINK_MARGIN : 0) : 0;
}

int txc_shaping_margin(const Shaping *shaping) {
    int margin = 0;
    for (int i = 0; i < shaping->step_count; i++)
        margin += margin_of(shaping, &shaping->steps[i]);
    return margin;
}

bool txc_allocate_shaping_scratch(Session *session, const int size[AXES], bool for_wide_banks,
                                  ShapingScratch *scratch) {
    scratch->smooth = allocate_planes(session, for_wide_banks, size[DOWN], size[ACROSS]);
    scratch->change = allocate_planes(session, 1, size[DOWN], size[ACROSS]);
    scratch->taps = allocate_planes(session, 1, FILTER_TAPS, size[ACROSS]);
    scratch->gain_inputs = allocate_planes(session, 1, GAIN_PLANES, size[ACROSS]);
    return txc_is_ok(session);
}

void txc_add_band(const Kernels *kernels, const Shaping *shaping, const Planes *band,
                  const int size[AXES], const ShapingScratch *scratch, const Planes *planes) {
    const Planes *inputs = &scratch->gain_inputs;
    int width = size[ACROSS];
    for (int y = 0; y < size[DOWN]; y++) {
        for (int k = 0; shaping->has_gains && k < planes->count && k < GAIN_PLANES; k++) {
            float inverse = 1 / shaping->scales[k], *input = row_of(inputs, 0, k);
            kernels->weigh_rows(row_of(planes, k, y), 0, &inverse, 1, width, input);
            kernels->shift_and_clamp(input, width, 0, -GAIN_INPUT_LIMIT, GAIN_INPUT_LIMIT);
        }
        for (int k = 0; k < planes->count; k++) {
            if (shaping->has_gains)
                kernels->add_gained(&shaping->gains[k], inputs->values, inputs->row_stride,
                                    row_of(band, k, y), width, row_of(planes, k, y));
            else
                kernels->add_scaled(row_of(band, k, y), 1, width, row_of(planes, k, y));
        }
    }
}

// Fills `change`, but for a margin of `spacing` times BANK_MARGIN, with what the bank asks for.
static void find_change(const Kernels *kernels, const FilterBank *bank, int spacing,
                        const Planes *plane, const int size[AXES], const ShapingScratch *scratch) {
    const Planes *taps = &scratch->taps, *change = &scratch->change;
    TXC_ASSERT(has_room(change, size[DOWN], size[ACROSS]));
    TXC_ASSERT(has_room(plane, size[DOWN], size[ACROSS]));
    int margin = spacing * BANK_MARGIN, radius = margin / 2, patches = size[ACROSS] - margin;
    ptrdiff_t offsets[TAP_PAIRS];
    for (int tap = 0; tap < TAP_PAIRS; tap++)
        offsets[tap] = (tap / FILTER_SIDE * spacing - radius) * plane->row_stride +
                       tap % FILTER_SIDE * spacing - radius;
    clear_planes(change, size[DOWN]);
    for (int top = 0; top < size[DOWN] - margin; top++) {
        kernels->run_bank(bank, row_of(plane, 0, top + radius) + radius, offsets, patches,
                          taps->values, taps->row_stride);
        // Each next tap of a row belongs to the patch one tap further left.
        for (int y = 0; y < FILTER_SIDE; y++)
            kernels->add_rows(row_of(taps, 0, y * FILTER_SIDE) + margin, taps->row_stride - spacing,
                              patches - margin, row_of(change, 0, top + y * spacing) + margin);
    }
}

// Returns the change of the pixels within the step's margin.
static Planes find_wide_change(const Kernels *kernels, const FilterBank *bank, const Planes *plane,
                               const int size[AXES], const ShapingScratch *scratch) {
    enum { MARGIN = WIDE_SPACING * BANK_MARGIN };
    Rect smooth = grown((Rect){.size = {size[DOWN], size[ACROSS]}}, -HALF_BAND_RADIUS);
    Planes change = planes_from(&scratch->change, MARGIN, MARGIN);
    blur(kernels, HALF_BAND, HALF_BAND_TAPS, plane, size, scratch->taps.values, &scratch->smooth);
    find_change(kernels, bank, WIDE_SPACING, &scratch->smooth, smooth.size, scratch);
    blur(kernels, HALF_BAND, HALF_BAND_TAPS, &change, grown(smooth, -MARGIN).size,
         scratch->taps.values, &change);
    return change;
}

static void follow(const Kernels *kernels, const Link *link, const Planes *change, int y, int count,
                   const Planes *planes) {
    for (int tap = 0; tap < LINK_TAPS; tap++) {
        const float *row = row_of(change, 0, y + tap / LINK_SIDE - LINK_MARGIN);
        kernels->add_scaled(row + tap % LINK_SIDE - LINK_MARGIN, link->taps[tap], count,
                            row_of(planes, link->target, y));
    }
}

static Planes run_bank(const Kernels *kernels, const Shaping *shaping, const Step *step,
                       int size[AXES], const ShapingScratch *scratch, const Planes *planes) {
    int margin = margin_of(shaping, step);
    Planes target = some_planes(planes, step->target, 1),
           inner = planes_from(planes, margin, margin);
    Planes change = planes_from(&scratch->change, margin, margin);
    if (step->is_wide)
        change = find_wide_change(kernels, step->bank, &target, size, scratch);
    else
        find_change(kernels, step->bank, 1, &target, size, scratch);
    size[DOWN] -= 2 * margin;
    size[ACROSS] -= 2 * margin;
    for (int y = 0; y < size[DOWN]; y++) {
        kernels->add_scaled(row_of(&change, 0, y), 1, size[ACROSS],
                            row_of(&inner, step->target, y));
        for (int i = 0; i < shaping->link_count && !step->is_wide; i++)
            if (shaping->links[i].source == step->target)
                follow(kernels, &shaping->links[i], &change, y, size[ACROSS], &inner);
    }
    return inner;
}

static void run_tone(const Kernels *kernels, const Step *step, const int size[AXES],
                     const Planes *planes) {
    for (int y = 0; y < size[DOWN]; y++) {
        float *target = row_of(planes, step->target, y);
        kernels->apply_curve(&step->tone, row_of(planes, step->source, y), target, size[ACROSS],
                             target);
    }
}

// Gives the bank's plane the margin that the bank is about to use up, on the axes that wrap.
static Planes with_wrapped_margin(const Shaping *shaping, const Step *step, const bool wraps[AXES],
                                  int size[AXES], const Planes *planes) {
    Rect period = {.size = {size[DOWN], size[ACROSS]}};
    Rect wide = grown_by_axis(period, wraps, margin_of(shaping, step), 0);
    Planes all = planes_from(planes, wide.start[DOWN], wide.start[ACROSS]);
    Planes target = some_planes(&all, step->target, 1);
    wrap_planes(&target, wide, period);
    memcpy(size, wide.size, sizeof wide.size);
    return all;
}

Planes txc_shape(const Kernels *kernels, const Shaping *shaping, const int size[AXES],
                 const bool wraps[AXES], const ShapingScratch *scratch, Planes planes) {
    int valid[AXES] = {size[DOWN], size[ACROSS]};
    for (int i = 0; i < shaping->step_count; i++) {
        const Step *step = &shaping->steps[i];
        if (step->bank) {
            planes = with_wrapped_margin(shaping, step, wraps, valid, &planes);
            planes = run_bank(kernels, shaping, step, valid, scratch, &planes);
        } else {
            run_tone(kernels, step, valid, &planes);
        }
    }
    return planes;
}
