// Reads the sections of an endless plane, and makes a plain table where there are none.
// Spec: spec/endless.md "The table", "The form".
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
// The largest number of a form. Readers need not know what each one means.
enum { MAX_FORM = 255 };

typedef struct {
    Field count, choices, variation, bend;
    Flag is_soft[2];
} TableFields;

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

static bool read_patches(Session *session, Bytes section, const txc_header *header, Table *table) {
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

static void read_form(Session *session, Bytes section, Table *table) {
    Fields fields = txc_open_fields(session, section, "the endless form");
    table->form = txc_read_unsigned(&fields, &(Field){0}, 0, MAX_FORM);
    for (int axis = 0; axis < AXES; axis++)
        table->is_fixed[axis] = txc_read_bits(&fields, 1);
}

bool txc_read_table(Session *session, const Bytes sections[SECTION_KINDS], const txc_header *header,
                    Table *table) {
    *table = (Table){0};
    if (!sections[SECTION_ENDLESS].data)
        return header->is_picture ? txc_fail(session, TXC_BAD_ARGUMENT, "the endless table")
                                  : make_plain_table(session, header, table);
    if (!read_patches(session, sections[SECTION_ENDLESS], header, table))
        return false;
    if (sections[SECTION_ENDLESS_FORM].data)
        read_form(session, sections[SECTION_ENDLESS_FORM], table);
    if (sections[SECTION_BLOTCHES].data)
        txc_read_blotches(session, sections[SECTION_BLOTCHES], table->size, table->period,
                          &table->blotches);
    bool has_picture_period = !memcmp(table->period, table->size, sizeof table->size);
    if ((sections[SECTION_COURSES].data || sections[SECTION_STONES].data) && !has_picture_period)
        return txc_fail(session, TXC_CORRUPT, "the endless table");
    if (sections[SECTION_COURSES].data)
        txc_read_courses(session, sections[SECTION_COURSES], table->size, &table->courses);
    if (sections[SECTION_STONES].data)
        txc_read_stones(session, sections[SECTION_STONES], table->size, &table->stones);
    return txc_is_ok(session);
}
