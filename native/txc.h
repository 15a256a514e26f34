// The texcodec decoder: .txc files to pixels. C11 with libc alone, and no global state, so any
// thread may call any function at any time. No function, and no job that is handed to the host,
// needs as much as 32 KiB of stack. docs/native.md has an example.
#ifndef TXC_H
#define TXC_H

// The release that this header belongs to, as 10000 * major + 100 * minor + patch.
#define TXC_VERSION 20200

#include <stddef.h>
#include <stdint.h>

#if defined(TXC_SHARED) && defined(_WIN32)
#define TXC_API __declspec(dllexport)
#elif defined(TXC_SHARED)
#define TXC_API __attribute__((visibility("default")))
#else
#define TXC_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum {
    TXC_MAX_MAPS = 16,        // In one file.
    TXC_MAX_NAME = 200,       // Bytes of UTF-8 in a map's name.
    TXC_MAX_SIDE = 65536,     // Pixels.
    TXC_MAX_ORIGIN = 1 << 30, // Pixels from the middle of the endless plane to a window.
};
// Halvings, after which the longest side is one pixel.
enum { TXC_MAX_LEVEL = 16 };

typedef enum txc_status {
    TXC_OK,
    TXC_NOT_TXC,      // The bytes are some other kind of file.
    TXC_TRUNCATED,    // The file ends early.
    TXC_CORRUPT,      // A checksum or a field is wrong.
    TXC_TOO_NEW,      // The file needs a later decoder.
    TXC_UNSUPPORTED,  // Format 1 or the column model, which only the Python package reads.
    TXC_OVER_LIMIT,   // The file is too large for the format's limits or for `memory_limit`.
    TXC_NO_MEMORY,    // The allocator failed.
    TXC_BAD_ARGUMENT, // The request or a surface does not suit the file.
    TXC_CANCELLED     // The host's `run` gave up.
} txc_status;

// What a map is for. Later versions may add roles, which are best treated as data.
typedef enum txc_role {
    TXC_COLOUR,
    TXC_NORMAL,
    TXC_HEIGHT,
    TXC_ROUGHNESS,
    TXC_METALNESS,
    TXC_OCCLUSION,
    TXC_EMISSION,
    TXC_PACKED, // Occlusion, roughness and metalness, or the like, in one picture.
    TXC_DATA
} txc_role;

// One picture of a file. Its pixels are `channels` samples of `depth` (8 or 16) bits each:
// grey, grey and alpha, RGB or RGBA. 16-bit samples are in the machine's byte order.
typedef struct txc_map {
    char name[TXC_MAX_NAME + 1]; // Empty unless the file holds a material. Never has a / or a \.
    uint32_t width, height, channels, depth;
    uint32_t role;             // A txc_role.
    uint32_t is_premultiplied; // Colour never exceeds alpha. txc_meaning says if that is by design.
    uint32_t is_float;         // The source had floats: samples 0 and 65535 stand for these two.
    float low, high;
} txc_map;

// What one channel holds. Later versions may add kinds, which are best treated as data.
typedef enum txc_content {
    TXC_HOLDS_DATA,
    TXC_HOLDS_COLOUR,
    TXC_HOLDS_OPACITY,
    TXC_HOLDS_NORMAL,
    TXC_HOLDS_HEIGHT,
    TXC_HOLDS_ROUGHNESS,
    TXC_HOLDS_GLOSS, // One less the roughness.
    TXC_HOLDS_METALNESS,
    TXC_HOLDS_OCCLUSION,
    TXC_HOLDS_EMISSION
} txc_content;

// How to use a map in a material.
typedef struct txc_meaning {
    uint32_t holds[4];          // A txc_content for each of the map's channels.
    uint32_t is_srgb;           // Its colour or emission is coded as sRGB, and is else linear.
    uint32_t is_premultiplied;  // Its colour has been multiplied by its opacity.
    uint32_t green_points_down; // As in DirectX's normal maps.
    uint32_t is_spare;          // Another map that holds the same is the one to use.
} txc_meaning;

typedef struct txc_header {
    uint32_t width, height; // Of the source, or of its largest maps, which come first.
    uint32_t is_picture;    // Zero for parameters, which can be synthesised at any size.
    // The left edge continues from the right, and the top from the bottom: a sampler may repeat it.
    uint32_t tiles_across, tiles_down;
    uint32_t map_count;
    txc_map maps[TXC_MAX_MAPS];
} txc_header;

typedef enum txc_view {
    // From parameters, a sample whose opposite edges meet. From a picture, which must be asked for
    // at its own size, the whole of it.
    TXC_TILE,
    // The piece at (x, y) of an endless plane or, of a picture, a crop that lies within it.
    TXC_WINDOW,
    // As TXC_WINDOW, but a picture gives its endless plane too, if its file has a table for that.
    TXC_ENDLESS
} txc_view;

typedef struct txc_request {
    txc_view view;
    int32_t x, y;             // At most TXC_MAX_ORIGIN either way. Zero for a tile.
    uint32_t width, height;   // From 1 to TXC_MAX_SIDE.
    uint64_t seed;            // Picks the sample, or a picture's grain.
    uint32_t overrides_grain; // If not zero, `grain` replaces a picture's stored strength.
    float grain;              // From 0 to 1.
} txc_request;

// Where a map goes. Row y starts `y * stride` bytes after `pixels`, so a negative stride flips the
// picture. A map whose `pixels` is NULL is skipped.
typedef struct txc_surface {
    void *pixels;
    ptrdiff_t stride;
} txc_surface;

typedef void txc_job(void *work, size_t index, size_t worker);

// What the caller lends to the decoder. Any member may be zero.
typedef struct txc_host {
    void *context;
    // Give both or neither. They are called only on the thread that called the decoder.
    void *(*allocate)(void *context, size_t size);
    void (*release)(void *context, void *memory);
    // The most bytes that the decoder may hold at once. Zero means no limit.
    size_t memory_limit;
    // Must call job(work, index, worker) for each index below `count`, in any order, and return
    // zero when all have ended, or another value to cancel. Calls that run at the same time must
    // have different values of `worker`, all below `workers`. The pixels do not depend on it.
    int (*run)(void *context, txc_job *job, void *work, size_t count);
    size_t workers;
} txc_host;

// Checks the file's frame and checksums, and describes its pictures. Allocates nothing.
TXC_API txc_status txc_read_header(const void *data, size_t size, txc_header *header);

// An encoder ends a preview within this many bytes of the start of its file.
enum { TXC_HEAD_BYTES = 4096 };

// Finds a file's preview: a small picture of the same maps, which is a whole file for any function
// here. `data` need only be the head of the file, so nothing after the preview is checked. Sets
// `preview` to a place in `data`, or to NULL if there is none. Returns TXC_TRUNCATED while the
// head is too short to tell. Allocates nothing.
TXC_API txc_status txc_find_preview(const void *data, size_t size, const void **preview,
                                    size_t *preview_size);

// Says what each map of txc_read_header holds. Allocates nothing.
TXC_API txc_status txc_read_meanings(const void *data, size_t size,
                                     txc_meaning meanings[TXC_MAX_MAPS]);

// Decodes `request` into `surfaces`, of which there is one for each map. Maps of different sizes
// need a call each, with the other maps' surfaces skipped. `host` may be NULL.
TXC_API txc_status txc_decode(const void *data, size_t size, const txc_request *request,
                              const txc_surface *surfaces, const txc_host *host);

// Decodes as txc_decode does, at 1 / 2^level of the size, like a mipmap. The request is in pixels
// of the full size, and the result has max(width >> level, 1) columns, and rows likewise. It starts
// at the pixel that holds (x, y). A window of the endless plane must be at least 2^level each way.
// A cut-out keeps its coverage, so a window of a picture with opacity costs as much as the whole.
TXC_API txc_status txc_decode_level(const void *data, size_t size, const txc_request *request,
                                    uint32_t level, const txc_surface *surfaces,
                                    const txc_host *host);

// What the shader of docs/endless.md needs to render the endless plane: the maps as a TXC_TILE of
// this size with the seed 0, and a table. That is a texture of 8-bit RGBA, with no mipmaps.
enum {
    TXC_TABLE_WIDTH = 256, // Texels.
    TXC_TABLE_ROW_BYTES = 4 * TXC_TABLE_WIDTH,
};
typedef struct txc_endless {
    uint32_t width, height;
    uint32_t table_rows; // Zero for a picture that has no table.
} txc_endless;

// Fills `endless`. Unless `table` is NULL, it fills that too, which has `room` bytes.
TXC_API txc_status txc_read_endless(const void *data, size_t size, txc_endless *endless,
                                    void *table, size_t room, const txc_host *host);

#ifndef TXC_NO_BLOCKS // Define this to leave the block encoders out of a build.

// Formats that a GPU samples, in blocks of 4 x 4 texels. Each keeps the map's own code values, so
// use its sRGB variant where txc_meaning says so.
typedef enum txc_blocks {
    TXC_BC1,     // 8 bytes. Colour, and an opacity that is either clear or solid.
    TXC_BC4,     // 8 bytes. Red.
    TXC_BC5,     // 16 bytes. Red and green, such as a normal's X and Y.
    TXC_BC7,     // 16 bytes. Colour and alpha.
    TXC_ASTC,    // 16 bytes. Colour and alpha.
    TXC_EAC_RG11 // 16 bytes. Red and green, for GPUs that have ASTC and not BC5.
} txc_blocks;

// Where a map's blocks go: level after level from the largest, each row by row with no gaps.
// A map whose `blocks` is NULL is skipped.
typedef struct txc_texture {
    void *blocks;
    size_t size;          // At least txc_texture_size.
    uint32_t format;      // A txc_blocks.
    uint32_t has_mipmaps; // All of them, down to 1 x 1.
    uint32_t is_flipped;  // The bottom row comes first.
} txc_texture;

// Returns the bytes that a texture takes, or zero for an unknown format or a size that cannot be.
TXC_API size_t txc_texture_size(uint32_t format, uint32_t width, uint32_t height,
                                uint32_t has_mipmaps);

// Decodes as txc_decode_level does, but to blocks. They hold 8 bits from 0 to 1, so a map of floats
// with any other range gives TXC_BAD_ARGUMENT. Most GPUs want the sides to be multiples of 4.
TXC_API txc_status txc_decode_blocks(const void *data, size_t size, const txc_request *request,
                                     uint32_t level, const txc_texture *textures,
                                     const txc_host *host);

#endif

// Returns a short English phrase, such as "truncated file".
TXC_API const char *txc_status_text(txc_status status);

#ifdef __cplusplus
}
#endif

#endif
