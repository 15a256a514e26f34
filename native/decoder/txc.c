// Implements the public functions of txc.h. Each checks its arguments, reads the file and hands the
// work to api_request.c.
// Spec: spec/README.md "Frame".
#include "api_request.h"
#include "container_meanings.h"
#include "endless_texture.h"

// Says where each map of a file lies. The maps of one size form a part, which is a whole file in
// itself.
typedef struct {
    Bytes bytes[TXC_MAX_MAPS];    // For each map, its part.
    uint32_t first[TXC_MAX_MAPS]; // For each map, the first map of its part.
    txc_header header;
    txc_meaning *meanings; // NULL unless they are wanted.
} Parts;

// Adds the maps of one part to `parts`, and returns the part's section of smaller maps.
static Bytes add_part(Session *session, Bytes bytes, Parts *parts) {
    Bytes sections[SECTION_KINDS];
    Image image;
    if (!txc_read_frame(session, bytes, sections) || !txc_read_image(session, sections, &image))
        return (Bytes){0};
    uint32_t first = parts->header.map_count, count = image.header.map_count;
    if (!first)
        parts->header = image.header;
    if (first + count > TXC_MAX_MAPS ||
        (first && !(image.header.is_picture && parts->header.maps[0].name[0] &&
                    image.header.maps[0].name[0])))
        txc_fail(session, TXC_CORRUPT, "the smaller maps");
    for (uint32_t m = first; m < first + count && txc_is_ok(session); m++) {
        parts->header.maps[m] = image.header.maps[m - first];
        parts->header.map_count = m + 1;
        parts->bytes[m] = bytes;
        parts->first[m] = first;
    }
    if (parts->meanings && txc_is_ok(session))
        txc_read_meaning_section(session, sections[SECTION_MEANINGS], &image.header,
                                 parts->meanings + first);
    return sections[SECTION_SMALLER_MAPS];
}

// Reads the headers of all the parts. Each part may hold the next as a section.
static bool read_parts(Session *session, const void *data, size_t size, Parts *parts) {
    Bytes next = {data, size};
    do
        next = add_part(session, next, parts);
    while (next.data && txc_is_ok(session));
    return txc_is_ok(session);
}

txc_status txc_read_header(const void *data, size_t size, txc_header *header) {
    if (!header || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(NULL);
    Parts parts = {0};
    if (read_parts(&session, data, size, &parts))
        *header = parts.header;
    return txc_end(&session);
}

txc_status txc_find_preview(const void *data, size_t size, const void **preview,
                            size_t *preview_size) {
    if (!preview || !preview_size || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(NULL);
    Bytes found = {0};
    txc_read_head(&session, (Bytes){data, size}, &found);
    *preview = found.data;
    *preview_size = found.size;
    return txc_end(&session);
}

txc_status txc_read_meanings(const void *data, size_t size, txc_meaning meanings[TXC_MAX_MAPS]) {
    if (!meanings || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(NULL);
    read_parts(&session, data, size, &(Parts){.meanings = meanings});
    return txc_end(&session);
}

// Returns the first map of the one part that has wanted maps. Bit m of `wanted` stands for map m.
static uint32_t wanted_part(Session *session, const Parts *parts, uint32_t wanted) {
    uint32_t first = 0, found = 0;
    for (uint32_t m = 0; m < parts->header.map_count; m++)
        if (wanted >> m & 1) {
            if (found++ && parts->first[m] != first)
                txc_fail(session, TXC_BAD_ARGUMENT, "surfaces");
            first = parts->first[m];
        }
    return first;
}

txc_status txc_decode_level(const void *data, size_t size, const txc_request *request,
                            uint32_t level, const txc_surface *surfaces, const txc_host *host) {
    if (!request || !surfaces || (!data && size) || level > TXC_MAX_LEVEL)
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(host);
    txc_meaning meanings[TXC_MAX_MAPS];
    Parts parts = {.meanings = level || request->view == TXC_ENDLESS ? meanings : NULL};
    if (read_parts(&session, data, size, &parts)) {
        uint32_t wanted = 0;
        for (uint32_t m = 0; m < parts.header.map_count; m++)
            wanted |= (uint32_t)(surfaces[m].pixels != NULL) << m;
        uint32_t first = wanted_part(&session, &parts, wanted);
        File *file = txc_read_file(&session, parts.bytes[first]);
        if (file)
            txc_decode_request(&(DecodeCall){&session, file, request, (int)level, meanings + first},
                               surfaces + first);
    }
    return txc_end(&session);
}

txc_status txc_read_endless(const void *data, size_t size, txc_endless *endless, void *table,
                            size_t room, const txc_host *host) {
    if (!endless || (!data && size))
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(host);
    Bytes sections[SECTION_KINDS];
    Image image;
    Table read;
    *endless = (txc_endless){0};
    if (txc_read_frame(&session, (Bytes){data, size}, sections) &&
        txc_read_image(&session, sections, &image) &&
        (sections[SECTION_ENDLESS].data || !image.header.is_picture) &&
        txc_read_table(&session, sections, &image.header, &read)) {
        *endless = (txc_endless){(uint32_t)read.size[ACROSS], (uint32_t)read.size[DOWN],
                                 txc_table_rows(&read)};
        if (table && room < endless->table_rows * TXC_TABLE_ROW_BYTES)
            txc_fail(&session, TXC_BAD_ARGUMENT, "room");
        else if (table)
            txc_write_table(&read, table);
    }
    return txc_end(&session);
}

#ifndef TXC_NO_BLOCKS
txc_status txc_decode_blocks(const void *data, size_t size, const txc_request *request,
                             uint32_t level, const txc_texture *textures, const txc_host *host) {
    if (!request || !textures || (!data && size) || level > TXC_MAX_LEVEL)
        return TXC_BAD_ARGUMENT;
    Session session = txc_begin(host);
    txc_meaning meanings[TXC_MAX_MAPS];
    Parts parts = {.meanings = meanings};
    if (read_parts(&session, data, size, &parts)) {
        uint32_t wanted = 0;
        for (uint32_t m = 0; m < parts.header.map_count; m++)
            wanted |= (uint32_t)(textures[m].blocks != NULL) << m;
        uint32_t first = wanted_part(&session, &parts, wanted);
        File *file = txc_read_file(&session, parts.bytes[first]);
        if (file)
            txc_decode_to_blocks(
                &(DecodeCall){&session, file, request, (int)level, meanings + first},
                textures + first);
    }
    return txc_end(&session);
}
#endif

txc_status txc_decode(const void *data, size_t size, const txc_request *request,
                      const txc_surface *surfaces, const txc_host *host) {
    return txc_decode_level(data, size, request, 0, surfaces, host);
}

const char *txc_status_text(txc_status status) {
    switch (status) {
    case TXC_OK:
        return "no error";
    case TXC_NOT_TXC:
        return "not a .txc file";
    case TXC_TRUNCATED:
        return "truncated file";
    case TXC_CORRUPT:
        return "corrupt file";
    case TXC_TOO_NEW:
        return "file too new";
    case TXC_UNSUPPORTED:
        return "format 1 and the column model need the Python package";
    case TXC_OVER_LIMIT:
        return "over a limit of size or memory";
    case TXC_NO_MEMORY:
        return "out of memory";
    case TXC_BAD_ARGUMENT:
        return "the request does not suit the file";
    case TXC_CANCELLED:
        return "cancelled";
    }
    return "unknown status";
}
