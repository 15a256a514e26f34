// Reads a file's outer frame: its magic, version, checksums and tagged sections.
#ifndef TXC_CONTAINER_FRAME_H
#define TXC_CONTAINER_FRAME_H

#include "core_session.h"

typedef struct {
    const uint8_t *data; // NULL for a section that is absent.
    size_t size;
} Bytes;

// Names the sections. Those that a decoder must understand have the tags 0, 2, 4 and so on, and the
// others 3, 5 and so on.
typedef enum {
    SECTION_IMAGE,
    SECTION_MODEL,
    SECTION_COLUMNS,
    SECTION_SHAPING,
    SECTION_LINES,
    SECTION_DETAIL,
    SECTION_TILES,
    SECTION_APPEARANCE,
    SECTION_ROLES,
    SECTION_SMALLER_MAPS,
    SECTION_VALUES,
    SECTION_SYNTHESISED_LEVELS,
    SECTION_PICTURE_SHAPING,
    REQUIRED_KINDS,
    SECTION_MEANINGS = REQUIRED_KINDS,
    SECTION_ENDLESS,
    SECTION_ENDLESS_FORM,
    SECTION_BLOTCHES,
    SECTION_COURSES,
    SECTION_STONES,
    SECTION_KINDS
} SectionKind;

// Checks the frame, and points `sections` at the file's sections. Returns false after an error.
bool txc_read_frame(Session *session, Bytes file, Bytes sections[SECTION_KINDS]);

// Points `preview` at the first section if that is a preview. `head` may end anywhere after it.
bool txc_read_head(Session *session, Bytes head, Bytes *preview);

// Takes a number from the front of `bytes`. Returns false if they end first, or it is too long.
bool txc_take_varint(Bytes *bytes, uint64_t *value);

#endif
