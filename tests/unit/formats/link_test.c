// The framing of the link's messages, on a clean line and on a noisy one.
#include "../support.h"
#include "dsc/link.h"

static size_t count_messages(FrameDecoder *decoder, Bytes stream, Bytes wanted) {
    size_t count = 0;
    for (size_t i = 0; i < stream.size; i++) {
        const Bytes message = frame_decode(decoder, stream.data[i]);
        cr_assert(!message.size || bytes_equal(message, wanted), "a wrong message got through");
        count += message.size > 0;
    }
    return count;
}

Test(link, the_frame_in_the_specification_is_exact) {
    static const uint8_t hello[] = {LINK_HELLO, 0x34, 0x00};
    uint8_t frame[FRAME_LIMIT_SIZE];
    Buffer hex = {.arena = test_arena()};
    const size_t size = frame_encode((Bytes){hello, sizeof hello}, frame);
    for (size_t i = 0; i < size; i++)
        buffer_format(&hex, "%02x", frame[i]);
    cr_expect_str_eq(buffer_text(&hex), "0003013405d240a94500");
}

Test(link, messages_of_every_size_survive_framing) {
    uint8_t message[LINK_MESSAGE_LIMIT];
    uint8_t frame[FRAME_LIMIT_SIZE];
    FrameDecoder decoder = {0};
    for (unsigned zeros_every = 1; zeros_every < 1000; zeros_every = zeros_every * 4 - 1) {
        for (size_t i = 0; i < sizeof message; i++)
            message[i] = (i + 1) % zeros_every ? 0xA5 : 0;
        for (Bytes sent = {message, LINK_REQUEST_HEADER}; sent.size <= sizeof message; sent.size++)
            cr_assert_eq(count_messages(&decoder, (Bytes){frame, frame_encode(sent, frame)}, sent),
                         1);
    }
}

Test(link, a_flipped_bit_loses_one_frame_and_not_the_next) {
    const Bytes message = bytes_of("any message at all");
    uint8_t frame[FRAME_LIMIT_SIZE];
    const size_t size = frame_encode(message, frame);
    for (size_t bit = 8; bit < 8 * (size - 1); bit++) {
        FrameDecoder decoder = {0};
        frame[bit / 8] ^= (uint8_t)(1U << bit % 8);
        cr_assert_eq(count_messages(&decoder, (Bytes){frame, size}, message), 0);
        frame[bit / 8] ^= (uint8_t)(1U << bit % 8);
        cr_assert_eq(count_messages(&decoder, bytes_of("AT+GCAP\r\n"), message), 0);
        cr_assert_eq(count_messages(&decoder, (Bytes){frame, size}, message), 1);
    }
}
