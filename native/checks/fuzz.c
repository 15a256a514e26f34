// Runs the decoder as a libFuzzer target. Built with FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION,
// checksums are ignored.
#include "work.h"

#include <stdbool.h>
#include <stdlib.h>

enum {
    MEMORY_LIMIT = 64 << 20,
    MAX_BLOCK_SIDE = 96,
    SIDE_MASK = 127,
    THINNEST = 3,
    STRETCH = 32,
    LEVELS_TRIED = 5,
    TAIL = 4,
};

static txc_request request_for(const txc_map *header, uint32_t choice) {
    txc_request request = {.view = choice & 1 ? TXC_WINDOW : TXC_TILE, .seed = choice};
    bool whole = choice & 2 && header->width <= MAX_BLOCK_SIDE && header->height <= MAX_BLOCK_SIDE;
    request.width = whole ? header->width : 1 + (choice >> 2 & SIDE_MASK) % MAX_BLOCK_SIDE;
    request.height = whole ? header->height : 1 + (choice >> 9 & SIDE_MASK) % MAX_BLOCK_SIDE;
    if (!whole && request.height <= THINNEST)
        request.width *= STRETCH;
    else if (!whole && request.width <= THINNEST)
        request.height *= STRETCH;
    if (request.view == TXC_WINDOW && !whole) {
        request.x = choice >> 16 & 1 ? -TXC_MAX_ORIGIN : (int32_t)((choice >> 17) % header->width);
        request.y = choice >> 16 & 1 ? TXC_MAX_ORIGIN : (int32_t)((choice >> 22) % header->height);
    }
    return request;
}

// Returns the work that it took.
static double decode_maps_like(const txc_map *chosen, const uint8_t *file, size_t size,
                               const txc_header *header, const txc_request *request,
                               uint32_t level) {
    txc_surface surfaces[TXC_MAX_MAPS];
    for (uint32_t m = 0; m < header->map_count; m++) {
        const txc_map *map = &header->maps[m];
        size_t row = request->width * map->channels * map->depth / 8;
        surfaces[m] = (txc_surface){
            map->width == chosen->width ? malloc(row * request->height) : NULL, (ptrdiff_t)row};
    }
    take_work();
    txc_decode_level(file, size, request, level, surfaces,
                     &(txc_host){.memory_limit = MEMORY_LIMIT});
    double work = take_work();
    for (uint32_t m = 0; m < header->map_count; m++)
        free(surfaces[m].pixels);
    return work;
}

static void decode_blocks(const uint8_t *file, size_t size, const txc_request *request,
                          uint32_t map, uint32_t choice) {
    uint32_t format = choice % (TXC_EAC_RG11 + 1);
    size_t room = txc_texture_size(format, request->width, request->height, true);
    txc_texture textures[TXC_MAX_MAPS] = {0};
    textures[map] = (txc_texture){malloc(room), room, format, true, choice >> 3 & 1};
    txc_decode_blocks(file, size, request, 0, textures, &(txc_host){.memory_limit = MEMORY_LIMIT});
    free(textures[map].blocks);
}

// A plane costs its whole picture, so only small ones are tried.
static void decode_plane(const txc_map *chosen, const uint8_t *file, size_t size,
                         const txc_header *header, txc_request request, uint32_t level) {
    txc_endless endless;
    if (txc_read_endless(file, size, &endless, NULL, 0, NULL))
        return;
    size_t room = endless.table_rows * TXC_TABLE_ROW_BYTES;
    uint8_t *table = malloc(room);
    txc_read_endless(file, size, &endless, table, room, NULL);
    free(table);
    request.view = TXC_ENDLESS;
    if (chosen->width <= 2 * MAX_BLOCK_SIDE && chosen->height <= 2 * MAX_BLOCK_SIDE)
        decode_maps_like(chosen, file, size, header, &request, level);
}

static void decode(const uint8_t *file, size_t size, uint32_t choice) {
    txc_header header;
    if (txc_read_header(file, size, &header))
        return;
    const txc_map *chosen = &header.maps[(choice >> 28) % header.map_count];
    txc_request request = request_for(chosen, choice);
    double work = decode_maps_like(chosen, file, size, &header, &request, 0);
    if (choice % LEVELS_TRIED == 0)
        decode_maps_like(chosen, file, size, &header, &request,
                         1 + choice / LEVELS_TRIED % LEVELS_TRIED);
    if (choice % LEVELS_TRIED == 2)
        decode_plane(chosen, file, size, &header, request, choice / LEVELS_TRIED % 2);
    if (choice % LEVELS_TRIED == 1)
        decode_blocks(file, size, &request, (uint32_t)(chosen - header.maps),
                      choice / LEVELS_TRIED);
    if (header.is_picture) {
        check_picture_work(work, &request, chosen);
    } else if (work > 0) {
        txc_request square = {
            .view = TXC_WINDOW, .width = MAX_BLOCK_SIDE, .height = MAX_BLOCK_SIDE};
        double usual = decode_maps_like(chosen, file, size, &header, &square, 0);
        check_sample_work(work, &request, usual / (MAX_BLOCK_SIDE * MAX_BLOCK_SIDE));
    }
}

// The bytes that would be the checksum choose the request.
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint32_t choice = 0;
    for (size_t i = size < TAIL ? 0 : size - TAIL; i < size; i++)
        choice = choice << 8 | data[i];
    decode(data, size, choice);
    const void *preview;
    size_t preview_size;
    if (!txc_find_preview(data, size, &preview, &preview_size) && preview)
        decode(preview, preview_size, choice);
    return 0;
}
