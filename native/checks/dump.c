// Decodes one file after another for compare.py, which has the same two structures.
#include "../txc.h"
#include <stdio.h>
#include <stdlib.h>

enum {
    MEMORY_LIMIT = 1 << 30,
    WORKERS = 3,
};

// The file's bytes follow. A request of no width and no height stands for each map's own size.
typedef struct {
    txc_request request;
    uint32_t file_size, uses_workers, level;
    int32_t stride_sign, stride_change;
} Question;

// The samples of each map follow.
typedef struct {
    uint32_t status, sample_bytes, table_sum;
    txc_endless endless;
    txc_header header;
    txc_meaning meanings[TXC_MAX_MAPS];
} Answer;

// Backward, so that nothing can rely on the order.
static int run_in_turn(void *context, txc_job *job, void *work, size_t count) {
    (void)context;
    while (count--)
        job(work, count, count % WORKERS);
    return 0;
}

static txc_request request_for(const Question *question, const txc_map *map) {
    txc_request request = question->request;
    if (!request.width && !request.height) {
        request.width = map->width;
        request.height = map->height;
    }
    return request;
}

static size_t at_level(const Question *question, uint32_t side) {
    return side >> question->level ? side >> question->level : side > 0;
}

// Each byte counts by its place.
static void sum_table(const uint8_t *file, size_t size, Answer *answer) {
    answer->status = txc_read_endless(file, size, &answer->endless, NULL, 0, NULL);
    size_t room = answer->endless.table_rows * TXC_TABLE_ROW_BYTES;
    uint8_t *table = malloc(room + 1);
    if (room && txc_read_endless(file, size, &answer->endless, table, room - 1, NULL))
        answer->status = txc_read_endless(file, size, &answer->endless, table, room, NULL);
    for (size_t i = 0; i < room; i++)
        answer->table_sum += (uint32_t)(i + 1) * table[i];
    free(table);
}

static size_t row_bytes(const Question *question, txc_request request, const txc_map *map) {
    return at_level(question, request.width) * map->channels * map->depth / 8;
}

// One call decodes all the maps of one size.
static uint8_t *decode(const Question *question, const uint8_t *file, Answer *answer) {
    const txc_map *maps = answer->header.maps, *end = maps + answer->header.map_count;
    for (const txc_map *map = maps; map < end; map++) {
        txc_request request = request_for(question, map);
        answer->sample_bytes +=
            (uint32_t)(row_bytes(question, request, map) * at_level(question, request.height));
    }
    uint8_t *samples = calloc(answer->sample_bytes + 1, 1), *next = samples;
    txc_host host = {.memory_limit = MEMORY_LIMIT, .workers = WORKERS};
    host.run = question->uses_workers ? run_in_turn : NULL;
    for (const txc_map *map = maps, *first = maps; map < end && !answer->status; first = map) {
        txc_surface surfaces[TXC_MAX_MAPS] = {0};
        txc_request request = request_for(question, first);
        for (; map < end && map->width == first->width; map++) {
            ptrdiff_t row = (ptrdiff_t)row_bytes(question, request, map);
            surfaces[map - maps] =
                (txc_surface){next, question->stride_sign * (row + question->stride_change)};
            next += (size_t)row * at_level(question, request.height);
        }
        answer->status = question->level
                             ? txc_decode_level(file, question->file_size, &request,
                                                question->level, surfaces, &host)
                             : txc_decode(file, question->file_size, &request, surfaces, &host);
    }
    return samples;
}

int main(void) {
    for (Question question; fread(&question, sizeof question, 1, stdin);) {
        uint8_t *file = malloc(question.file_size);
        if (fread(file, 1, question.file_size, stdin) != question.file_size)
            return EXIT_FAILURE;
        Answer answer = {0};
        answer.status = txc_read_header(file, question.file_size, &answer.header);
        if (!answer.status)
            answer.status = txc_read_meanings(file, question.file_size, answer.meanings);
        if (!answer.status)
            sum_table(file, question.file_size, &answer);
        uint8_t *samples = decode(&question, file, &answer);
        fwrite(&answer, sizeof answer, 1, stdout);
        fwrite(samples, 1, answer.sample_bytes, stdout);
        fflush(stdout);
        free(samples);
        free(file);
    }
    return EXIT_SUCCESS;
}
