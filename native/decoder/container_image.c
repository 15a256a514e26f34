// Reads the sizes, names, channels and roles of a file's maps.
// Spec: spec/README.md "Image".
#include "container_image.h"

#include "container_fields.h"

#include <math.h>
#include <string.h>

enum {
    AXIS_ONE = 256,  // The stored weight that stands for 1.
    MAX_SHIFT = 31,  // The most factors of two that a stored side may claim.
    DELETE = 0x7F,   // The control character that follows the printable ones.
    MAX_ROLES = 256, // With room for those of later versions.
};

typedef struct {
    Field twos, side, maps, name, planes, axes;
} ImageFields;

static uint32_t read_side(Fields *fields, ImageFields *named) {
    int twos = txc_read_unsigned(fields, &named->twos, 0, MAX_SHIFT);
    uint64_t odd = 2 * (uint64_t)txc_read_unsigned(fields, &named->side, 0, INT32_MAX) + 1;
    if (odd << twos > TXC_MAX_SIDE)
        txc_fail(fields->session, TXC_OVER_LIMIT, "side");
    return (uint32_t)(odd << twos);
}

// Reads a map's name. A name may come to be used as a file's name, so it must not lead anywhere
// else.
static void read_name(Fields *fields, ImageFields *named, bool may_be_empty, char *name) {
    const char *section_name = fields->section_name;
    fields->section_name = "a map's name";
    int length = txc_read_unsigned(fields, &named->name, !may_be_empty, TXC_MAX_NAME);
    for (int i = 0; i < length; i++) {
        int byte = (int)txc_read_bits(fields, 8);
        txc_require(fields, byte >= ' ' && byte != DELETE && !strchr("/\\:*?\"<>|", byte));
        name[i] = (char)byte;
    }
    txc_require(fields, name[0] != '.' && name[0] != ' ');
    fields->section_name = section_name;
}

static void read_channels(Fields *fields, const txc_map *map, Channel *channels) {
    for (Channel *channel = channels; channel < channels + map->channels; channel++) {
        channel->low = (float)txc_read_bits(fields, (int)map->depth);
        channel->high = (float)txc_read_bits(fields, (int)map->depth);
        channel->mean = (float)txc_read_bits(fields, (int)map->depth);
        channel->two_valued = txc_read_bits(fields, 1);
        txc_require(fields, channel->low <= channel->mean && channel->mean <= channel->high);
    }
}

// Returns how many code values one unit of the planes is worth. Colours share theirs, so that hues
// are not skewed.
static float unit_of(const txc_map *map, const Channel *channels, uint32_t index) {
    bool shared = map->channels > 2 && index < 3;
    float range = 1;
    for (uint32_t i = shared ? 0 : index; i < (shared ? 3 : index + 1); i++)
        range = fmaxf(range, channels[i].high - channels[i].low);
    return map->depth == 8 ? 1 : range / 255;
}

static void read_axes(Fields *fields, ImageFields *named, Image *image) {
    image->plane_count = txc_read_unsigned(fields, &named->planes, 0, image->channel_count);
    Channel *channels = image->channels;
    for (uint32_t m = 0; m < image->header.map_count; m++) {
        const txc_map *map = &image->header.maps[m];
        for (uint32_t c = 0; c < map->channels; c++)
            for (int plane = 0; plane < image->plane_count; plane++)
                channels[c].weights[plane] = unit_of(map, channels, c) / AXIS_ONE *
                                             (float)txc_read_signed(fields, &named->axes, AXIS_ONE);
        channels += map->channels;
    }
}

static float read_float(Fields *fields) {
    uint32_t bits = txc_read_bits(fields, 32);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void read_roles(Session *session, Bytes section, txc_header *header) {
    Fields fields = txc_open_fields(session, section, "the roles section");
    Field role = {0};
    for (txc_map *map = header->maps; map < header->maps + header->map_count; map++) {
        map->role = (uint32_t)txc_read_unsigned(&fields, &role, 0, MAX_ROLES - 1);
        map->is_premultiplied = map->channels % 2 == 0 && txc_read_bits(&fields, 1);
        map->is_float = map->depth == 16 && txc_read_bits(&fields, 1);
        if (map->is_float) {
            map->low = read_float(&fields);
            map->high = read_float(&fields);
            txc_require(&fields,
                        isfinite(map->low) && isfinite(map->high) && map->low <= map->high);
        }
    }
}

// Reads whether a picture tiles, from the first two bits of its detail section. Parameters always
// tile.
static void read_tiling(Session *session, Bytes detail, txc_header *header) {
    header->tiles_down = header->tiles_across = true;
    if (!detail.data)
        return;
    Fields fields = txc_open_fields(session, detail, "the detail section");
    header->tiles_down = txc_read_bits(&fields, 1);
    header->tiles_across = txc_read_bits(&fields, 1);
}

bool txc_read_image(Session *session, const Bytes sections[SECTION_KINDS], Image *image) {
    Fields fields = txc_open_fields(session, sections[SECTION_IMAGE], "the image section");
    ImageFields named = {0};
    txc_header *header = &image->header;
    memset(image, 0, sizeof *image);
    header->width = read_side(&fields, &named);
    header->height = read_side(&fields, &named);
    header->map_count = 1 + (uint32_t)txc_read_unsigned(&fields, &named.maps, 0, TXC_MAX_MAPS - 1);
    for (txc_map *map = header->maps; map < header->maps + header->map_count; map++) {
        read_name(&fields, &named, header->map_count == 1, map->name);
        map->channels = 1 + txc_read_bits(&fields, 2);
        map->depth = 8u << txc_read_bits(&fields, 1);
        map->width = header->width;
        map->height = header->height;
        bool is_unit = image->has_unit_vectors[map - header->maps] = txc_read_bits(&fields, 1);
        txc_require(&fields, map->channels > 2 || !is_unit);
        if (image->channel_count + (int)map->channels > MAX_CHANNELS)
            return txc_fail(session, TXC_OVER_LIMIT, "number of channels");
        read_channels(&fields, map, image->channels + image->channel_count);
        image->channel_count += (int)map->channels;
    }
    read_axes(&fields, &named, image);
    header->is_picture = sections[SECTION_DETAIL].data != NULL;
    read_tiling(session, sections[SECTION_DETAIL], header);
    if (sections[SECTION_ROLES].data)
        read_roles(session, sections[SECTION_ROLES], header);
    return txc_is_ok(session);
}
