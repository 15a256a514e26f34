// Uses txc.h from C++, with a host's allocator, limit and threads, on the files named as arguments.
// After --stack, it measures the stack that they need instead.
#include "txc.h"

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <map>
#include <pthread.h>
#include <string>
#include <thread>
#include <vector>

static_assert(TXC_VERSION >= 20100, "this host needs txc_decode_blocks");

using Bytes = std::vector<char>;
constexpr size_t WORKERS = 3;
constexpr size_t PADDING = 6;
constexpr size_t PAINTED_STACK = 1 << 20;
constexpr size_t PROMISED_STACK = 32 << 10;
constexpr ptrdiff_t MAX_PIXEL = 8;
constexpr size_t MAX_PIXELS_FOR_BLOCKS = 1 << 14;
constexpr char UNTOUCHED = 0x55;

struct Heap {
    std::map<void *, size_t> blocks;
    size_t held = 0, peak = 0, calls = 0, failing_call = SIZE_MAX;
};

static void *allocate(void *context, size_t size) {
    Heap &heap = *static_cast<Heap *>(context);
    if (heap.calls++ == heap.failing_call)
        return nullptr;
    heap.peak = std::max(heap.peak, heap.held += size);
    return heap.blocks.emplace(std::malloc(size), size).first->first;
}

static void release(void *context, void *memory) {
    Heap &heap = *static_cast<Heap *>(context);
    heap.held -= heap.blocks.extract(memory).mapped();
    std::free(memory);
}

static int run(void *, txc_job *job, void *work, size_t count) {
    std::atomic<size_t> next{0};
    std::vector<std::thread> threads;
    for (size_t worker = 0; worker < WORKERS; worker++)
        threads.emplace_back([&, worker] {
            for (size_t index; (index = next++) < count;)
                job(work, index, worker);
        });
    for (std::thread &thread : threads)
        thread.join();
    return 0;
}

static void expect(bool holds, const char *what) {
    if (!holds) {
        std::fprintf(stderr, "failed: %s\n", what);
        std::exit(1);
    }
}

// Of the first map, with mipmaps. Empty after an error.
static Bytes blocks_of(const Bytes &file, const txc_request &request, txc_blocks format,
                       const txc_host *host) {
    Bytes blocks(txc_texture_size(format, request.width, request.height, true));
    txc_texture textures[TXC_MAX_MAPS] = {{blocks.data(), blocks.size(), format, true, false}};
    return txc_decode_blocks(file.data(), file.size(), &request, 0, textures, host) ? Bytes()
                                                                                    : blocks;
}

static void check_blocks(const Bytes &file, const txc_request &request) {
    Heap heap;
    txc_host host{&heap, allocate, release, 0, run, WORKERS};
    Bytes plain = blocks_of(file, request, TXC_BC7, nullptr);
    expect(!plain.empty() && plain == blocks_of(file, request, TXC_BC7, &host) && !heap.held,
           "threads change no block");
    txc_texture textures[TXC_MAX_MAPS] = {{plain.data(), plain.size() - 1, TXC_BC7, true, false}};
    expect(txc_decode_blocks(file.data(), file.size(), &request, 0, textures, nullptr) ==
               TXC_BAD_ARGUMENT,
           "too little room is refused");
}

static void *decode_whole(void *argument) {
    const Bytes &file = *static_cast<const Bytes *>(argument);
    static txc_header header;
    if (txc_read_header(file.data(), file.size(), &header) != TXC_OK)
        return nullptr;
    txc_request request{};
    request.width = header.width;
    request.height = header.height;
    Bytes pixels(size_t{header.width} * header.height * MAX_PIXEL);
    txc_surface surfaces[TXC_MAX_MAPS] = {{pixels.data(), header.width * MAX_PIXEL}};
    txc_decode(file.data(), file.size(), &request, surfaces, nullptr);
    if (size_t{header.width} * header.height <= MAX_PIXELS_FOR_BLOCKS)
        blocks_of(file, request, TXC_ASTC, nullptr);
    request.view = TXC_ENDLESS;
    if (header.is_picture)
        txc_decode(file.data(), file.size(), &request, surfaces, nullptr);
    return nullptr;
}

// The thread's stack is painted first, and the deepest mark shows how much was used.
static size_t stack_used(const Bytes &file) {
    Bytes stack(PAINTED_STACK, UNTOUCHED);
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack.data(), stack.size());
    expect(!pthread_create(&thread, &attributes, decode_whole, const_cast<Bytes *>(&file)),
           "thread");
    pthread_join(thread, nullptr);
    auto mark = std::find_if(stack.begin(), stack.end(), [](char c) { return c != UNTOUCHED; });
    return static_cast<size_t>(stack.end() - mark);
}

static Bytes contents(const char *path) {
    std::ifstream stream(path, std::ios::binary);
    return Bytes(std::istreambuf_iterator<char>(stream), {});
}

static void check(const Bytes &file) {
    txc_header header;
    expect(txc_read_header(file.data(), file.size(), &header) == TXC_OK, "header");
    txc_request request{};
    request.width = header.is_picture ? header.width : 700;
    request.height = header.height;
    size_t row = request.width * header.maps[0].channels * header.maps[0].depth / 8;
    Bytes plain(row * request.height), flipped((row + PADDING) * request.height, UNTOUCHED);
    txc_surface surfaces[TXC_MAX_MAPS] = {{plain.data(), static_cast<ptrdiff_t>(row)}};
    auto decode = [&](const txc_host *host) {
        return txc_decode(file.data(), file.size(), &request, surfaces, host);
    };
    expect(decode(nullptr) == TXC_OK, "no host");
    check_blocks(file, request);

    Heap heap;
    txc_host host{&heap, allocate, release, 0, run, WORKERS};
    ptrdiff_t stride = -static_cast<ptrdiff_t>(row + PADDING);
    char *top = flipped.data() + flipped.size() + stride;
    surfaces[0] = {top, stride};
    expect(decode(&host) == TXC_OK && heap.peak && !heap.held, "the host's memory is returned");
    for (size_t y = 0; y < request.height; y++, top += y < request.height ? stride : 0)
        expect(std::equal(top, top + row, &plain[y * row]) && top[row] == UNTOUCHED,
               "threads and a negative stride change no pixel");

    for (size_t calls = heap.calls, failing = 0; failing < calls; failing++) {
        heap.calls = 0;
        heap.failing_call = failing;
        expect(decode(&host) == TXC_NO_MEMORY && !heap.held, "any allocation may fail");
    }
    host.memory_limit = heap.peak - 1;
    heap = Heap{};
    expect(decode(&host) == TXC_OVER_LIMIT && heap.peak <= host.memory_limit, "the limit holds");
}

int main(int count, char **paths) {
    if (std::string(paths[1]) == "--stack") {
        size_t deepest = 0;
        for (int n = 2; n < count; n++)
            deepest = std::max(deepest, stack_used(contents(paths[n])));
        std::printf("host: %zu bytes of stack, with the thread's own\n", deepest);
        expect(deepest < PROMISED_STACK, "the stack that txc.h promises");
        return 0;
    }
    for (int n = 1; n < count; n++)
        check(contents(paths[n]));
    std::printf("host: %d files\n", count - 1);
}
