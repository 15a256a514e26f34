// What each map's channels hold: as stored, or in a file that does not say, by roles and names.
#ifndef TXC_CONTAINER_MEANINGS_H
#define TXC_CONTAINER_MEANINGS_H

#include "container_frame.h"

// One for each map of `header`. The section may be absent.
bool txc_read_meaning_section(Session *session, Bytes section, const txc_header *header,
                              txc_meaning *meanings);

txc_meaning txc_meaning_by_name(const txc_map *map);

#endif
