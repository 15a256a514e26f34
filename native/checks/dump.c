// Writes a file's maps to standard output as raw samples, one map after another.
#include "../txc.h"

#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_FILE = 1 << 24 };

int main(void) {
    static uint8_t file[LARGEST_FILE];
    size_t size = fread(file, 1, sizeof file, stdin);
    txc_header header = {0};
    txc_surface surfaces[TXC_MAX_MAPS];
    txc_status status = txc_read_header(file, size, &header);
    for (uint32_t m = 0; m < header.map_count; m++) {
        size_t row = header.width * header.maps[m].channels * header.maps[m].depth / 8;
        surfaces[m] = (txc_surface){calloc(row, header.height), (ptrdiff_t)row};
    }
    txc_request whole = {.view = TXC_TILE, .width = header.width, .height = header.height};
    if (!status)
        status = txc_decode(file, size, &whole, surfaces, NULL);
    for (uint32_t m = 0; m < header.map_count; m++) {
        fwrite(surfaces[m].pixels, (size_t)surfaces[m].stride, header.height, stdout);
        free(surfaces[m].pixels);
    }
    if (status)
        fprintf(stderr, "%s\n", txc_status_text(status));
    return status != TXC_OK;
}
