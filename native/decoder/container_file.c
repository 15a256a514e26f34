// Checks that a file has a valid set of sections, and reads each of them.
// Spec: spec/README.md "Frame".
#include "container_file.h"

static void read_levels(Session *session, Bytes models, Bytes lines, File *file) {
    int planes = file->image.plane_count;
    if (models.data && txc_read_models(session, models, planes, &file->models) && lines.data)
        txc_read_lines(session, lines, planes, file->models.count, &file->lines);
}

enum {
    MODEL = 1 << SECTION_MODEL,
    COLUMNS = 1 << SECTION_COLUMNS,
    SHAPING = 1 << SECTION_SHAPING,
    LINES = 1 << SECTION_LINES,
    DETAIL = 1 << SECTION_DETAIL,
    SYNTHESISED = 1 << SECTION_SYNTHESISED_LEVELS,
    PICTURE_SHAPING = 1 << SECTION_PICTURE_SHAPING,
    FOR_ALL = 1 << SECTION_IMAGE | 1 << SECTION_ROLES,
    FOR_PICTURES = DETAIL | 1 << SECTION_TILES | 1 << SECTION_SMALLER_MAPS | 1 << SECTION_VALUES,
};

// Returns the set of sections that may describe the planes, given those that are present. Bit n of
// these sets stands for the section of kind n.
static unsigned allowed_for_planes(unsigned present) {
    if (!(present & DETAIL))
        return present & COLUMNS ? COLUMNS | 1 << SECTION_APPEARANCE : MODEL | SHAPING | LINES;
    if (present & SYNTHESISED)
        return MODEL | SYNTHESISED | LINES | PICTURE_SHAPING;
    return (present & MODEL ? MODEL : COLUMNS) | (present & SHAPING ? SHAPING : PICTURE_SHAPING);
}

static bool is_valid_set(unsigned present, bool has_planes) {
    unsigned allowed = FOR_ALL | (present & DETAIL ? FOR_PICTURES : 0);
    if (has_planes)
        allowed |= allowed_for_planes(present);
    return !(present & ~allowed) && (!has_planes || present & (MODEL | COLUMNS | DETAIL));
}

File *txc_read_file(Session *session, Bytes bytes) {
    Bytes sections[SECTION_KINDS];
    if (!txc_read_frame(session, bytes, sections))
        return NULL;
    File *file = txc_allocate(session, 1, sizeof(File));
    if (!file || !txc_read_image(session, sections, &file->image))
        return NULL;
    unsigned present = 0;
    for (int kind = 0; kind < REQUIRED_KINDS; kind++)
        present |= sections[kind].data ? 1u << kind : 0;
    memcpy(file->sections, sections, sizeof file->sections);
    file->has_columns = sections[SECTION_COLUMNS].data;
    if (!is_valid_set(present, file->image.plane_count))
        txc_fail(session, TXC_CORRUPT, "the set of sections");
    bool is_picture = present & DETAIL, has_picture_shaping = present & PICTURE_SHAPING;
    if (txc_is_ok(session))
        read_levels(session, sections[is_picture ? SECTION_SYNTHESISED_LEVELS : SECTION_MODEL],
                    sections[SECTION_LINES], file);
    if (txc_is_ok(session) && is_picture)
        file->detail = txc_read_detail(session, sections, file->models.count, &file->image);
    Bytes shaping = sections[has_picture_shaping ? SECTION_PICTURE_SHAPING : SECTION_SHAPING];
    if (txc_is_ok(session) && shaping.data)
        txc_read_shapings(session, shaping, file->image.plane_count,
                          file->models.count + is_picture, has_picture_shaping, file->shapings);
    return txc_is_ok(session) ? file : NULL;
}

Extent txc_extent_of(const File *file) {
    return (Extent){{(int)file->image.header.height, (int)file->image.header.width},
                    {file->detail->wraps[DOWN], file->detail->wraps[ACROSS]}};
}
