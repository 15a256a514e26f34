// The outer frame: magic, version, checksums and tagged sections.
#ifndef TXC_CONTAINER_FRAME_H
#define TXC_CONTAINER_FRAME_H

#include "core_session.h"

typedef struct {
    const uint8_t *data; // NULL for a section that is absent.
    size_t size;
} Bytes;

// Those that a decoder must understand have the tags 0, 2, 4 and so on, and the others 3, 5 and so
// on.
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
    SECTION_KINDS
} SectionKind;

bool txc_read_frame(Session *session, Bytes file, Bytes sections[SECTION_KINDS]);

// Takes a number from the front of `bytes`. False if they end first, or it is too long.
bool txc_take_varint(Bytes *bytes, uint64_t *value);

#endif
