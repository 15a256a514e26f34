// Reads the meanings section, and holds the spec's rule for files that lack it.
// Spec: spec/README.md "Meanings".
#include "container_meanings.h"

#include "container_fields.h"

#include <string.h>

enum {
    MAX_CONTENTS = 256, // With room for the kinds of later versions.
    COLOUR_CHANNELS = 3,
};

static const txc_content CONTENT_OF_ROLE[] = {
    [TXC_COLOUR] = TXC_HOLDS_COLOUR,       [TXC_NORMAL] = TXC_HOLDS_NORMAL,
    [TXC_HEIGHT] = TXC_HOLDS_HEIGHT,       [TXC_ROUGHNESS] = TXC_HOLDS_ROUGHNESS,
    [TXC_METALNESS] = TXC_HOLDS_METALNESS, [TXC_OCCLUSION] = TXC_HOLDS_OCCLUSION,
    [TXC_EMISSION] = TXC_HOLDS_EMISSION,   [TXC_PACKED] = TXC_HOLDS_DATA};

static const char ALBEDO_WORDS[] = "albedo basecolor color colour col diffuse diff";
static const char GLOSS_WORDS[] = "gloss glossiness smoothness";
static const char ROUGH_WORDS[] = "rough roughness";

// These ignore the locale, unlike <ctype.h>.
static bool is_capital(char letter) {
    return 'A' <= letter && letter <= 'Z';
}

static bool is_small(char letter) {
    return 'a' <= letter && letter <= 'z';
}

// Returns the length of the word that starts here, or zero. A word is a run of capitals, or of
// small letters after at most one capital.
static size_t word_length(const char *text) {
    size_t length = is_capital(text[0]);
    if (is_small(text[length]))
        while (is_small(text[length]))
            length++;
    else
        while (is_capital(text[length]) && !is_small(text[length + 1]))
            length++;
    return length;
}

static bool is_listed(const char *word, size_t length, const char *list) {
    for (size_t listed; (listed = strcspn(list, " ")); list += listed + (list[listed] == ' ')) {
        size_t same = 0;
        while (same < length && (word[same] | ('a' - 'A')) == list[same])
            same++;
        if (same == length && listed == length)
            return true;
    }
    return false;
}

// Returns where the last of these words ends in the map's name, or zero.
static size_t place_of(const txc_map *map, const char *words) {
    size_t place = 0;
    for (size_t start = 0, length; map->name[start]; start += length ? length : 1) {
        length = word_length(map->name + start);
        place = is_listed(map->name + start, length, words) ? start + length : place;
    }
    return place;
}

static void set_colours(txc_meaning *meaning, txc_content red, txc_content green,
                        txc_content blue) {
    meaning->holds[0] = red;
    meaning->holds[1] = green;
    meaning->holds[2] = blue;
}

static txc_content content_by_name(const txc_map *map, bool is_gloss, bool has_alpha) {
    if (is_gloss && has_alpha && place_of(map, ALBEDO_WORDS))
        return TXC_HOLDS_COLOUR;
    if (is_gloss && has_alpha && place_of(map, "metallic"))
        return TXC_HOLDS_METALNESS;
    if (is_gloss)
        return TXC_HOLDS_GLOSS;
    if (map->role >= TXC_DATA)
        return place_of(map, "opacity") ? TXC_HOLDS_OPACITY : TXC_HOLDS_DATA;
    return CONTENT_OF_ROLE[map->role];
}

static void unpack_by_name(const txc_map *map, txc_meaning *meaning) {
    bool is_packed = map->role == TXC_PACKED;
    bool names_both = place_of(map, "metallic") && place_of(map, "roughness");
    if (is_packed && place_of(map, "rma"))
        set_colours(meaning, TXC_HOLDS_ROUGHNESS, TXC_HOLDS_METALNESS, TXC_HOLDS_OCCLUSION);
    else if (is_packed || (names_both && place_of(map, "occlusion")))
        set_colours(meaning, TXC_HOLDS_OCCLUSION, TXC_HOLDS_ROUGHNESS, TXC_HOLDS_METALNESS);
    else if (names_both)
        set_colours(meaning, TXC_HOLDS_DATA, TXC_HOLDS_ROUGHNESS, TXC_HOLDS_METALNESS);
}

txc_meaning txc_meaning_by_name(const txc_map *map) {
    bool has_alpha = map->channels % 2 == 0;
    bool is_gloss =
        map->role == TXC_ROUGHNESS && place_of(map, GLOSS_WORDS) > place_of(map, ROUGH_WORDS);
    txc_content content = content_by_name(map, is_gloss, has_alpha);
    bool is_light = content == TXC_HOLDS_COLOUR || content == TXC_HOLDS_EMISSION;
    txc_meaning meaning = {
        .is_srgb = is_light && !map->is_float,
        .is_premultiplied = is_light && !is_gloss && map->is_premultiplied,
        .green_points_down = map->role == TXC_NORMAL && place_of(map, "dx normaldx directx direct"),
        .is_spare = map->role == TXC_COLOUR && map->name[0] && !place_of(map, ALBEDO_WORDS)};
    for (uint32_t c = 0; c < map->channels - has_alpha; c++)
        meaning.holds[c] = content;
    if (map->channels >= COLOUR_CHANNELS && !is_light && map->role != TXC_NORMAL)
        unpack_by_name(map, &meaning);
    if (has_alpha && is_gloss && content != TXC_HOLDS_GLOSS)
        meaning.holds[map->channels - 1] = TXC_HOLDS_GLOSS;
    else if (has_alpha && is_light)
        meaning.holds[map->channels - 1] = TXC_HOLDS_OPACITY;
    return meaning;
}

static txc_meaning read_meaning(Fields *fields, Field *content, const txc_map *map) {
    txc_meaning meaning = {0};
    for (uint32_t c = 0; c < map->channels; c++)
        meaning.holds[c] = (uint32_t)txc_read_unsigned(fields, content, 0, MAX_CONTENTS - 1);
    meaning.is_srgb = txc_read_bits(fields, 1);
    meaning.is_premultiplied = txc_read_bits(fields, 1);
    meaning.green_points_down = txc_read_bits(fields, 1);
    meaning.is_spare = txc_read_bits(fields, 1);
    return meaning;
}

bool txc_read_meaning_section(Session *session, Bytes section, const txc_header *header,
                              txc_meaning *meanings) {
    Fields fields = txc_open_fields(session, section, "the meanings section");
    Field content = {0};
    for (uint32_t m = 0; m < header->map_count; m++)
        meanings[m] = section.data ? read_meaning(&fields, &content, &header->maps[m])
                                   : txc_meaning_by_name(&header->maps[m]);
    return txc_is_ok(session);
}
