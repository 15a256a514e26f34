// Writes the table, its blotches, its courses and its stones as pairs of 16-bit numbers.
// Spec: spec/endless.md "The table as a texture".
#include "endless_texture.h"

enum {
    SIGNED_BIAS = 1 << 15, // Added to a signed number.
    HEADER_TEXELS = 8,     // These come before the lists.
    DIRECTORY_TEXELS = 2,  // These say where the blotches, the courses and the stones begin.
    TEXELS_PER_COURSE = 3,
    TEXEL_BYTES = 4,
};

// Counts texels, and writes them unless `texels` is NULL.
typedef struct {
    uint8_t *texels;
    int count;
} Writer;

static void put(Writer *writer, int first, int second) {
    uint8_t bytes[TEXEL_BYTES] = {(uint8_t)first, (uint8_t)(first >> 8), (uint8_t)second,
                                  (uint8_t)(second >> 8)};
    if (writer->texels)
        memcpy(writer->texels + TEXEL_BYTES * writer->count, bytes, sizeof bytes);
    writer->count++;
}

static void put_pair(Writer *writer, const int pair[AXES]) {
    put(writer, pair[ACROSS], pair[DOWN]);
}

static void put_patches(Writer *writer, const Table *table, bool has_directory) {
    const int *pairs[] = {table->size, table->period, table->cells, table->cuts,
                          table->knot_counts};
    int end =
        HEADER_TEXELS + place_count(table) + knot_total(table, DOWN) + knot_total(table, ACROSS);
    for (size_t n = 0; n < sizeof pairs / sizeof *pairs; n++)
        put_pair(writer, pairs[n]);
    put(writer, table->choices, has_directory ? end : 0);
    put(writer, SIGNED_BIAS + table->variation[0], SIGNED_BIAS + table->variation[1]);
    put(writer, SIGNED_BIAS + table->variation[2],
        table->is_fixed[ACROSS] + 2 * table->is_fixed[DOWN]);
    for (int n = 0; n < place_count(table); n++)
        put_pair(writer, table->places[n]);
    for (int axis = ACROSS; axis >= DOWN; axis--)
        for (int n = 0; n < knot_total(table, axis); n++)
            put(writer, SIGNED_BIAS + table->knots[axis][n].bend, table->knots[axis][n].fade);
}

// Each of the next three returns its first texel, or 0 if it has nothing to write.
static int put_blotches(Writer *writer, const Blotches *blotches) {
    int first = writer->count;
    if (!blotches->values)
        return 0;
    put_pair(writer, blotches->points);
    for (int n = 0; n < BLOTCH_SIDE * BLOTCH_SIDE; n++)
        put(writer, SIGNED_BIAS + blotches->values[n][0], SIGNED_BIAS + blotches->values[n][1]);
    return first;
}

static int put_courses(Writer *writer, const Courses *courses) {
    int first = writer->count;
    if (!courses->count)
        return 0;
    put(writer, courses->count, courses->axis);
    put(writer, courses->fade, 0);
    int joints = writer->count + TEXELS_PER_COURSE * courses->count;
    for (int n = 0; n < courses->count; n++) {
        const Course *course = &courses->list[n];
        put(writer, course->start, course->fade);
        put(writer, joints + course->own.first, course->own.count);
        put(writer, joints + course->shared.first, course->shared.count);
    }
    for (int n = 0; n < courses->joint_count; n++)
        put(writer, courses->joints[n].position, courses->joints[n].course_start);
    return first;
}

static int put_stones(Writer *writer, const Stones *stones) {
    int first = writer->count, label_count = stones->shape[DOWN] * stones->shape[ACROSS];
    if (!stones->count)
        return 0;
    put_pair(writer, stones->shape);
    put(writer, stones->count, 0);
    for (int n = 0; n < stones->count; n++) {
        const Stone *stone = &stones->list[n];
        put_pair(writer, stone->centre);
        put(writer, stone->kind_first, stone->kind_count);
        put(writer, stone->tone[0] | stone->tone[1] << 8, stone->tone[2]);
    }
    for (int n = 0; n < label_count; n += 2)
        put(writer, stones->labels[n], n + 1 < label_count ? stones->labels[n + 1] : 0);
    return first;
}

static void put_table(Writer *writer, const Table *table) {
    bool has_directory = table->blotches.values || table->courses.count || table->stones.count;
    put_patches(writer, table, has_directory);
    if (!has_directory)
        return;
    Writer directory = *writer;
    writer->count += DIRECTORY_TEXELS;
    int blotches = put_blotches(writer, &table->blotches);
    put(&directory, blotches, put_courses(writer, &table->courses));
    put(&directory, put_stones(writer, &table->stones), 0);
}

uint32_t txc_table_rows(const Table *table) {
    Writer counter = {0};
    put_table(&counter, table);
    return (uint32_t)(round_up(counter.count, TXC_TABLE_WIDTH) / TXC_TABLE_WIDTH);
}

void txc_write_table(const Table *table, uint8_t *texels) {
    memset(texels, 0, txc_table_rows(table) * TXC_TABLE_ROW_BYTES);
    put_table(&(Writer){texels, 0}, table);
}
