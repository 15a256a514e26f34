// Lays pixels that the caller gives as an endless plane, so that the encoder can look at a plane
// before it codes the picture. This is not a public interface.
#include "../decoder/container_image.h"
#include "../decoder/endless_plane.h"

// `data` is a file with the image section and the endless ones. Each map of `picture` must be
// followed by eight bytes that may be read.
TXC_API txc_status txc_lay_plane(const uint8_t *data, size_t size, const txc_request *request,
                                 const txc_surface *picture, const txc_surface *surfaces,
                                 const txc_host *host) {
    txc_meaning meanings[TXC_MAX_MAPS];
    txc_status status = txc_read_meanings(data, size, meanings);
    if (status)
        return status;
    Session session = txc_begin(host);
    Bytes sections[SECTION_KINDS];
    Image image;
    Table table;
    Rect window = {{request->y, request->x}, {(int)request->height, (int)request->width}};
    if (txc_read_frame(&session, (Bytes){data, size}, sections) &&
        txc_read_image(&session, sections, &image) &&
        txc_read_table(&session, sections, &image.header, &table))
        txc_assemble_plane(&session, &(Plane){&table, &image.header, meanings, picture, surfaces,
                                              request->seed, window});
    return txc_end(&session);
}
