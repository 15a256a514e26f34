#include "file.h"

File *txc_read_file(Session *session, Bytes bytes) {
    Bytes sections[SECTION_KINDS];
    if (!txc_read_frame(session, bytes, sections))
        return NULL;
    File *file = txc_allocate(session, 1, sizeof(File));
    if (!file || !txc_read_image(session, sections[SECTION_IMAGE], &file->image))
        return NULL;
    int planes = file->image.plane_count;
    Bytes model = sections[SECTION_MODEL], shaping = sections[SECTION_SHAPING];
    Bytes lines = sections[SECTION_LINES];
    if (sections[SECTION_COLUMNS].data)
        txc_fail(session, TXC_UNSUPPORTED, "the column model");
    if (planes ? !model.data : model.data || shaping.data || lines.data)
        txc_fail(session, TXC_CORRUPT, "the set of sections");
    if (txc_is_ok(session) && model.data)
        txc_read_models(session, model, planes, &file->models);
    if (txc_is_ok(session) && shaping.data)
        txc_read_shapings(session, shaping, planes, file->models.count, file->shapings);
    if (txc_is_ok(session) && lines.data)
        txc_read_pattern(session, lines, planes, file->models.count, &file->pattern);
    return txc_is_ok(session) ? file : NULL;
}
