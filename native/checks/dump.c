// Writes a file's maps to standard output as raw samples, one map after another.
#include "../txc.h"

#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_FILE = 1 << 24 };

int main(void) {
    static uint8_t file[LARGEST_FILE];
    size_t size = fread(file, 1, sizeof file, stdin);
    txc_header header = {0};
    txc_status status = txc_read_header(file, size, &header);
    for (uint32_t m = 0; m < header.map_count && !status; m++) {
        const txc_map *map = &header.maps[m];
        size_t row = map->width * map->channels * map->depth / 8;
        txc_surface surfaces[TXC_MAX_MAPS] = {0};
        surfaces[m] = (txc_surface){calloc(row, map->height), (ptrdiff_t)row};
        txc_request whole = {.view = TXC_TILE, .width = map->width, .height = map->height};
        status = txc_decode(file, size, &whole, surfaces, NULL);
        fwrite(surfaces[m].pixels, row, map->height, stdout);
        free(surfaces[m].pixels);
    }
    if (status)
        fprintf(stderr, "%s\n", txc_status_text(status));
    return status != TXC_OK;
}
