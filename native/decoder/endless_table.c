// Reads the endless section, makes a plain table where there is none, and lays a table out for the
// shader.
// Spec: spec/endless.md "The table", "The table as a texture".
#include "endless_table.h"

#include "container_fields.h"
#include "core_hash.h"

enum {
    MAX_ENDLESS_SIDE = 65535, // Pixels. The table's texture holds 16 bits.
    MAX_CELLS = 8,            // In one period, each way.
    MIN_CELL = 8,             // Pixels each way.
    MAX_CUTS = 32,            // Along each axis.
    MAX_KNOTS = 512,          // In one cut.
    MAX_CHOICES = 64,         // Patches that one cell picks among.
    MAX_UNIT = 256,           // Pixels in one step of a cut's bend.
    MAX_FADE = 4096,          // Pixels on each side of a cut.
    MAX_BEND = 16383,         // Pixels either way.
    MAX_VARIATION = 128,      // Stored units either way.
    PLAIN_SIDE = 1024,        // Pixels, of the tile of a plain table. A small source gets half.
    PLAIN_CELLS = 4,          // In that side.
    PLAIN_CUTS = 8,           // In that side.
    PLAIN_KNOTS = 16,         // In each of its cuts.
    PLAIN_FADES = 48,         // The side over the width of a fade.
};
// These come before the lists in the table's texture.
enum { HEADER_TEXELS = 8 };

typedef struct {
    Field count, choices, variation, bend;
    Flag is_soft[2];
} TableFields;

static int place_count(const Table *table) {
    return table->cells[DOWN] * table->cells[ACROSS] * table->choices;
}

static int knot_total(const Table *table, int axis) {
    return table->cuts[axis] * table->knot_counts[axis];
}

static bool allocate_table(Session *session, Table *table) {
    table->places = txc_allocate(session, (uint64_t)place_count(table), sizeof *table->places);
    for (int axis = 0; axis < AXES; axis++)
        table->knots[axis] = txc_allocate(session, (uint64_t)knot_total(table, axis), sizeof(Knot));
    return txc_is_ok(session);
}

// Makes the table for parameters that have none. Any place will do for a sample of the model, and
// the cuts only have to wander.
static bool make_plain_table(Session *session, const txc_header *header, Table *table) {
    uint32_t sides[AXES] = {header->height, header->width}, count = 0;
    *table = (Table){.cells = {1, 1},
                     .cuts = {PLAIN_CUTS, PLAIN_CUTS},
                     .knot_counts = {PLAIN_KNOTS, PLAIN_KNOTS},
                     .choices = MAX_CHOICES};
    if (!allocate_table(session, table))
        return false;
    for (int axis = 0; axis < AXES; axis++) {
        int side = table->size[axis] = sides[axis] > PLAIN_SIDE / 2 ? PLAIN_SIDE : PLAIN_SIDE / 2;
        int band = side / PLAIN_CUTS / 2;
        table->period[axis] = side / PLAIN_CELLS;
        for (int n = 0; n < MAX_CHOICES; n++)
            table->places[n][axis] = (int)(mix_bits(++count) % (uint32_t)side);
        for (int n = 0; n < PLAIN_CUTS * PLAIN_KNOTS; n++)
            table->knots[axis][n] =
                (Knot){(int)(mix_bits(++count) % (uint32_t)band) - band / 2, side / PLAIN_FADES};
    }
    return true;
}

static void read_grid(Fields *fields, Field *count, int axis, Table *table) {
    int side = table->size[axis];
    table->cells[axis] = txc_read_unsigned(fields, count, 1, MAX_CELLS);
    table->period[axis] = txc_read_unsigned(fields, count, MIN_CELL * table->cells[axis], side);
    table->cuts[axis] = txc_read_unsigned(fields, count, 1, MAX_CUTS);
    table->knot_counts[axis] = txc_read_unsigned(fields, count, 1, MAX_KNOTS);
}

// Reads where one cell may take its patch. A cell with fewer places than the others repeats them.
static void read_places(Fields *fields, Field *choices, const Table *table, int (*places)[AXES]) {
    int count = txc_read_unsigned(fields, choices, 1, table->choices);
    for (int n = 0; n < table->choices; n++)
        for (int axis = 0; axis < AXES; axis++) {
            int bits = floor_log2((uint64_t)table->size[axis] - 1) + 1;
            places[n][axis] =
                n < count ? (int)txc_read_bits(fields, bits) : places[n - count][axis];
            txc_require(fields, places[n][axis] < table->size[axis]);
        }
}

static void read_cuts(Fields *fields, TableFields *named, int axis, Table *table) {
    int unit = txc_read_unsigned(fields, &named->count, 1, MAX_UNIT), fades[2], bend = 0;
    bool is_soft = false;
    for (int soft = 0; soft < 2; soft++)
        fades[soft] = txc_read_unsigned(fields, &named->count, 1, MAX_FADE);
    for (int n = 0; n < knot_total(table, axis) && txc_is_ok(fields->session); n++) {
        bend = txc_read_change(fields, &named->bend, bend, MAX_BEND / unit);
        is_soft = txc_read_flag(fields, &named->is_soft[is_soft]);
        table->knots[axis][n] = (Knot){unit * bend, fades[is_soft]};
    }
}

bool txc_read_table(Session *session, Bytes section, const txc_header *header, Table *table) {
    if (!section.data)
        return header->is_picture ? txc_fail(session, TXC_BAD_ARGUMENT, "the endless table")
                                  : make_plain_table(session, header, table);
    Fields fields = txc_open_fields(session, section, "the endless table");
    TableFields named = {0};
    int sides[AXES] = {(int)header->height, (int)header->width};
    for (int axis = 0; axis < AXES; axis++) {
        table->size[axis] = txc_read_unsigned(&fields, &named.count, MIN_CELL, MAX_ENDLESS_SIDE);
        txc_require(&fields, !header->is_picture || table->size[axis] == sides[axis]);
        read_grid(&fields, &named.count, axis, table);
    }
    table->choices = txc_read_unsigned(&fields, &named.choices, 1, MAX_CHOICES);
    for (int c = 0; c < COLOURS; c++)
        table->variation[c] = txc_read_signed(&fields, &named.variation, MAX_VARIATION);
    if (!allocate_table(session, table))
        return false;
    for (int n = 0; n < place_count(table) && txc_is_ok(session); n += table->choices)
        read_places(&fields, &named.choices, table, table->places + n);
    for (int axis = 0; axis < AXES; axis++)
        read_cuts(&fields, &named, axis, table);
    return txc_is_ok(session);
}

uint32_t txc_table_rows(const Table *table) {
    int count =
        HEADER_TEXELS + place_count(table) + knot_total(table, DOWN) + knot_total(table, ACROSS);
    return (uint32_t)(round_up(count, TXC_TABLE_WIDTH) / TXC_TABLE_WIDTH);
}

static uint8_t *put_texel(uint8_t *texel, int first, int second) {
    uint8_t bytes[] = {(uint8_t)first, (uint8_t)(first >> 8), (uint8_t)second,
                       (uint8_t)(second >> 8)};
    return (uint8_t *)memcpy(texel, bytes, sizeof bytes) + sizeof bytes;
}

void txc_write_table(const Table *table, uint8_t *texels) {
    const int *pairs[] = {table->size, table->period, table->cells, table->cuts,
                          table->knot_counts};
    const int *variation = table->variation;
    memset(texels, 0, txc_table_rows(table) * TXC_TABLE_ROW_BYTES);
    for (size_t n = 0; n < sizeof pairs / sizeof *pairs; n++)
        texels = put_texel(texels, pairs[n][ACROSS], pairs[n][DOWN]);
    texels = put_texel(texels, table->choices, 0);
    texels = put_texel(texels, SIGNED_BIAS + variation[0], SIGNED_BIAS + variation[1]);
    texels = put_texel(texels, SIGNED_BIAS + variation[2], 0);
    for (int n = 0; n < place_count(table); n++)
        texels = put_texel(texels, table->places[n][ACROSS], table->places[n][DOWN]);
    for (int axis = ACROSS; axis >= DOWN; axis--)
        for (int n = 0; n < knot_total(table, axis); n++)
            texels = put_texel(texels, SIGNED_BIAS + table->knots[axis][n].bend,
                               table->knots[axis][n].fade);
}
