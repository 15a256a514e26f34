// Adds what the Python package's `info` needs besides txc.h. It is not a public interface.
#include "../decoder/container_file.h"
#include "../decoder/container_meanings.h"
#include "../decoder/core_numbers.h"
#include "../decoder/endless_table.h"

#include <stdlib.h>

enum { LAG_SIDE = 2 * MAX_ORDER + 1 };

typedef struct {
    const char *cause;
    int32_t levels, is_arma, order, parameters, lines, grain_strength, is_lossless,
        synthesised_levels, form, fixed_axes;
} Summary;

static void summarise_level(const Model *model, Summary *summary) {
    summary->is_arma |= model->is_arma;
    summary->parameters += model->term_count - 1; // p_0 is always 1.
    for (const Term *term = model->terms; term < model->terms + model->term_count; term++)
        for (int axis = 0; axis < AXES; axis++)
            summary->order = (int32_t)max_of(summary->order, abs(term->lag[axis]));
}

static void summarise_detail(const Detail *detail, Summary *summary) {
    summary->grain_strength = detail->grain_strength;
    for (int i = 0; i < detail->layer_count && detail->layers[i].model; i++) {
        summary->levels = summary->synthesised_levels + 1;
        summarise_level(detail->layers[i].model, summary);
    }
}

// Checks every section. After an error, `cause` says where it lies.
TXC_API txc_status txc_summarise(const uint8_t *data, size_t size, Summary *summary) {
    Session session = txc_begin(NULL);
    File *file = txc_read_file(&session, (Bytes){data, size});
    *summary = (Summary){.cause = session.cause};
    if (file) {
        summary->levels = file->models.count;
        summary->is_lossless = file->detail && !file->image.plane_count;
        summary->synthesised_levels = file->detail ? file->models.count : 0;
        summary->lines = file->lines.count;
        for (int level = 0; level < file->models.count; level++)
            summarise_level(&file->models.levels[level], summary);
        if (file->detail)
            summarise_detail(file->detail, summary);
        Table table;
        if (file->sections[SECTION_ENDLESS].data &&
            txc_read_table(&session, file->sections, &file->image.header, &table)) {
            summary->form = table.form;
            summary->fixed_axes = table.is_fixed[DOWN] + 2 * table.is_fixed[ACROSS];
        }
    }
    return txc_end(&session);
}

// Finds what a reader takes this map for, where the file does not say.
TXC_API void txc_name_meaning(const txc_map *map, txc_meaning *meaning) {
    *meaning = txc_meaning_by_name(map);
}

static void fill_spectrum(const Model *model, double *spectrum) {
    Waves waves;
    Factors factors;
    txc_fill_waves(&waves);
    for (int bin = 0; bin < MAX_PERIOD * MAX_PERIOD; bin++) {
        // The process is defined on its own torus alone, so each bin takes the nearest point of it.
        int place[AXES] = {bin / MAX_PERIOD, bin % MAX_PERIOD};
        for (int axis = 0; axis < AXES; axis++) {
            int spacing = MAX_PERIOD / model->period[axis];
            place[axis] = (place[axis] + spacing / 2) / spacing * spacing;
        }
        txc_factor_spectrum(model, &waves, place[DOWN], place[ACROSS], &factors);
        spectrum[bin] = factors.variances[0];
    }
}

// Fills in the first model's spectrum of the first plane, and the squared norm of Q_k at each lag.
TXC_API txc_status txc_model_spectrum(const uint8_t *data, size_t size, double *spectrum,
                                      double squares[LAG_SIDE][LAG_SIDE]) {
    Session session = txc_begin(NULL);
    File *file = txc_read_file(&session, (Bytes){data, size});
    const Model *model = !file                                 ? NULL
                         : file->detail && !file->models.count ? file->detail->models
                                                               : file->models.levels;
    if (model && model->plane_count) {
        fill_spectrum(model, spectrum);
        for (const Term *term = model->terms; term < model->terms + model->term_count; term++)
            for (int sign = -1; sign <= 1 && term->row < model->plane_count; sign += 2)
                if (sign > 0 || term->lag[DOWN] || term->lag[ACROSS] || term->row != term->column)
                    squares[MAX_ORDER + sign * term->lag[DOWN]]
                           [MAX_ORDER + sign * term->lag[ACROSS]] += term->value * term->value;
    }
    return txc_end(&session);
}
