// Plans which rectangle of each level a tile or window needs, and has them synthesised.
// Spec: spec/README.md "Synthesising a sample".
#include "synthesis_sampler.h"

#include "synthesis_level.h"

// On a smaller torus a level's noise would do nothing but shift the tile's colour.
enum { MIN_NOISY_TORUS = 4 };

static bool is_noisy(const Level *level) {
    int64_t side = max_of(level->torus[DOWN], level->torus[ACROSS]);
    return side == 0 || side >= MIN_NOISY_TORUS;
}

// Finds the tile's period at a level, or zeros on the endless plane.
static void find_torus(const txc_request *request, int level, int torus[AXES]) {
    uint32_t sides[AXES] = {request->height, request->width};
    for (int axis = 0; axis < AXES; axis++)
        torus[axis] = request->view == TXC_TILE ? (int)((sides[axis] - 1) >> level) + 1 : 0;
}

static void place_coarser(Level *level, Level *coarser) {
    const int *fine = level->torus, *coarse = coarser->torus;
    level->coarser = coarser;
    level->zoom = fine[DOWN] ? (Zoom){{fine[DOWN], fine[ACROSS]}, {coarse[DOWN], coarse[ACROSS]}}
                             : (Zoom){{2, 2}, {1, 1}};
    coarser->held = txc_coarser_rect(level);
    coarser->rect = fine[DOWN] ? (Rect){.size = {coarse[DOWN], coarse[ACROSS]}} : coarser->held;
    coarser->held = covering(coarser->held, coarser->rect);
}

// Gives the lines to their level. Those of a level that is left out go to the finest one that is
// made.
static void place_lines(Lines *lines, const txc_request *request, int first, Level *levels) {
    int torus[AXES];
    find_torus(request, lines->level, torus);
    if (torus[DOWN])
        txc_fit_lines(lines, torus);
    if (lines->level < first)
        txc_move_lines(lines, first, levels[first].torus);
    levels[lines->level].lines = lines;
}

// Places the first level, and returns the level that is handed out. A tile's levels have their
// sides rounded up, and mipmaps round down. Where those differ, the slot of the next finer level
// serves to resize the result.
static int place_first(const Session *session, const txc_request *request, int first, Rect rect,
                       Level *levels) {
    Level *level = &levels[first];
    int size[AXES] = {side_at(request->height, first), side_at(request->width, first)};
    level->rect = rect;
    if (!level->torus[DOWN] || !memcmp(level->torus, size, sizeof size))
        return first;
    Level *resized = level - 1;
    resized->rect = rect;
    memcpy(resized->torus, size, sizeof size);
    txc_plan_level(session, NULL, true, resized);
    place_coarser(resized, level);
    return first - 1;
}

bool txc_sample(Session *session, File *file, const txc_request *request, int first, Rect rect,
                const txc_surface *surfaces) {
    // A flat picture gets one level, with nothing in it.
    int count = file->models.count ? file->models.count : 1;
    Level *levels = txc_allocate(session, (uint64_t)count, sizeof(Level));
    if (!levels)
        return false;
    for (int n = first; n < count; n++)
        find_torus(request, n, levels[n].torus);
    int last = place_first(session, request, first, rect, levels);
    for (int n = first; n < count; n++) {
        txc_plan_level(session, &file->shapings[n], request->view == TXC_TILE, &levels[n]);
        if (n + 1 < count)
            place_coarser(&levels[n], &levels[n + 1]);
        if (file->models.count && is_noisy(&levels[n]))
            txc_prepare_noise(session, file, request->seed, n, &levels[n]);
    }
    if (file->lines.count)
        place_lines(&file->lines, request, first, levels);
    return txc_synthesise_levels(session, &file->image, levels + last, count - last, surfaces);
}
