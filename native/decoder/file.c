// Spec: format.md "Frame and fields".
#include "file.h"

static void read_parameters(Session *session, const Bytes sections[SECTION_KINDS], File *file) {
    int planes = file->image.plane_count;
    if (txc_read_models(session, sections[SECTION_MODEL], planes, &file->models) &&
        sections[SECTION_LINES].data)
        txc_read_lines(session, sections[SECTION_LINES], planes, file->models.count, &file->lines);
}

// Bit n says that the section of kind n is there.
static bool is_valid_set(unsigned present, bool has_planes) {
    enum {
        MODEL = 1 << SECTION_MODEL,
        COLUMNS = 1 << SECTION_COLUMNS,
        SHAPING = 1 << SECTION_SHAPING,
        DETAIL = 1 << SECTION_DETAIL
    };
    unsigned allowed = present & DETAIL ? DETAIL | 1 << SECTION_TILES | SHAPING |
                                              (present & MODEL ? MODEL : COLUMNS)
                       : present & COLUMNS ? COLUMNS | 1 << SECTION_APPEARANCE
                                           : MODEL | SHAPING | 1 << SECTION_LINES;
    if (!has_planes)
        allowed &= DETAIL | 1 << SECTION_TILES;
    return !(present &
             ~(allowed | 1 << SECTION_IMAGE | 1 << SECTION_ROLES |
               (present & DETAIL ? 1 << SECTION_SMALLER_MAPS | 1 << SECTION_VALUES : 0))) &&
           (!has_planes || present & (MODEL | COLUMNS | DETAIL));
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
    file->has_columns = sections[SECTION_COLUMNS].data;
    if (!is_valid_set(present, file->image.plane_count))
        txc_fail(session, TXC_CORRUPT, "the set of sections");
    else if (sections[SECTION_DETAIL].data)
        file->detail = txc_read_detail(session, sections, &file->image);
    else if (sections[SECTION_MODEL].data)
        read_parameters(session, sections, file);
    if (txc_is_ok(session) && sections[SECTION_SHAPING].data)
        txc_read_shapings(session, sections[SECTION_SHAPING], file->image.plane_count,
                          file->detail ? 1 : file->models.count, file->shapings);
    return txc_is_ok(session) ? file : NULL;
}
