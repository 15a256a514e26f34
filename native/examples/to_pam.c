// Decodes the first map of a .txc file to a PAM image, which most image tools open.
//     to_pam rock.txc > whole.pam
//     to_pam rock.txc 1000000 -70000 512 512 > window.pam
#include "../txc.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MEMORY_LIMIT = 1 << 30,
    WITHOUT_WINDOW = 2,
    WITH_WINDOW = 6,
};

static void *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return NULL;
    long length = fseek(file, 0, SEEK_END) ? -1 : ftell(file);
    void *data = length < 0 || length > MEMORY_LIMIT ? NULL : malloc((size_t)length + 1);
    rewind(file);
    *size = data ? fread(data, 1, (size_t)length, file) : 0;
    fclose(file);
    return data;
}

static void write_pam(const txc_map *map, const txc_request *request, const void *pixels) {
    static const char *const KINDS[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    printf("P7\nWIDTH %u\nHEIGHT %u\nDEPTH %u\nMAXVAL %u\nTUPLTYPE %s\nENDHDR\n", request->width,
           request->height, map->channels, (1u << map->depth) - 1, KINDS[map->channels - 1]);
    for (size_t i = 0; i < (size_t)request->width * request->height * map->channels; i++) {
        if (map->depth == 16)
            putchar(((const uint16_t *)pixels)[i] >> 8);
        putchar(map->depth == 16 ? ((const uint16_t *)pixels)[i] : ((const uint8_t *)pixels)[i]);
    }
}

static txc_status convert(const void *data, size_t size, char **window) {
    txc_header header;
    txc_status status = txc_read_header(data, size, &header);
    if (status)
        return status;
    const txc_map *map = &header.maps[0];
    txc_request request = {.view = TXC_TILE, .width = map->width, .height = map->height};
    if (window)
        request = (txc_request){.view = TXC_WINDOW,
                                .x = atoi(window[0]),
                                .y = atoi(window[1]),
                                .width = (uint32_t)atoi(window[2]),
                                .height = (uint32_t)atoi(window[3])};
    // A file of a few bytes may state a huge size, so check it before allocating.
    uint64_t stride = (uint64_t)request.width * map->channels * map->depth / 8;
    if (request.height > TXC_MAX_SIDE || stride * request.height > MEMORY_LIMIT)
        return TXC_OVER_LIMIT;
    // The surfaces of any other maps stay empty, so those are skipped.
    txc_surface surfaces[TXC_MAX_MAPS] = {
        {malloc((size_t)stride * request.height), (ptrdiff_t)stride}};
    if (!surfaces[0].pixels)
        return TXC_NO_MEMORY;
    status = txc_decode(data, size, &request, surfaces, &(txc_host){.memory_limit = MEMORY_LIMIT});
    if (!status)
        write_pam(map, &request, surfaces[0].pixels);
    free(surfaces[0].pixels);
    return status;
}

int main(int count, char **words) {
    if (count != WITHOUT_WINDOW && count != WITH_WINDOW) {
        fprintf(stderr, "usage: to_pam FILE.txc [X Y WIDTH HEIGHT] > OUT.pam\n");
        return 2;
    }
    size_t size = 0;
    void *data = read_file(words[1], &size);
    if (!data) {
        perror(words[1]);
        return 1;
    }
    txc_status status = convert(data, size, count == WITH_WINDOW ? words + 2 : NULL);
    if (status)
        fprintf(stderr, "%s: %s\n", words[1], txc_status_text(status));
    free(data);
    return status != TXC_OK;
}
