// Finds what each map's channels hold. A file that does not say is judged by its roles and names.
#ifndef TXC_CONTAINER_MEANINGS_H
#define TXC_CONTAINER_MEANINGS_H

#include "container_frame.h"

// Fills a meaning for each map of `header`. The section may be absent.
bool txc_read_meaning_section(Session *session, Bytes section, const txc_header *header,
                              txc_meaning *meanings);

// Returns the meaning that a map's role and name imply.
txc_meaning txc_meaning_by_name(const txc_map *map);

#endif
