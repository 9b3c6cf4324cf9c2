// Encodes and decodes the link's frames, which are COBS with a CRC-32, and the board's greeting.
#include "dsc/link.h"

enum { CRC_SIZE = 4, LONGEST_BLOCK = 0xFF };

void hello_put(uint8_t *at, const Hello *hello) {
    const uint8_t first[] = {hello->version, hello->board,          hello->mode,
                             hello->flags,   hello->firmware_major, hello->firmware_minor,
                             hello->window,  (uint8_t)hello->offers};
    memcpy(at, first, sizeof first);
    put16(at + 8, hello->chunk);
    put16(at + 10, hello->thread_limit);
    memcpy(at + 12, hello->port, LINK_PORT_NAME_SIZE);
    put32(at + 28, hello->firmware_limit);
    put32(at + 32, hello->commits);
    put32(at + 36, hello->uptime_seconds);
    put32(at + 40, hello->address);
    put16(at + 44, hello->http_port);
    put16(at + 46, hello->tcp_port);
    memcpy(at + 48, hello->mac, MAC_SIZE);
    put16(at + 54, hello->fault.thread);
    put32(at + 56, hello->fault.position << 8 | hello->fault.kind);
    for (size_t part = 0; part < PART_COUNT; part++)
        part_id_put(at + 60 + part * PART_ID_SIZE, hello->parts[part]);
}

Hello hello_get(const uint8_t *at) {
    Hello hello = {
        at[0],
        at[1],
        at[2],
        at[3],
        at[4],
        at[5],
        at[6],
        at[7],
        .chunk = (uint16_t)get16(at + 8),
        .thread_limit = (uint16_t)get16(at + 10),
        .firmware_limit = get32(at + 28),
        .commits = get32(at + 32),
        .uptime_seconds = get32(at + 36),
        .address = get32(at + 40),
        .http_port = (uint16_t)get16(at + 44),
        .tcp_port = (uint16_t)get16(at + 46),
        .fault = {(FaultKind)at[56], get16(at + 54), get24(at + 57)},
    };
    memcpy(hello.port, at + 12, LINK_PORT_NAME_SIZE);
    memcpy(hello.mac, at + 48, MAC_SIZE);
    for (size_t part = 0; part < PART_COUNT; part++)
        hello.parts[part] = part_id_get(at + 60 + part * PART_ID_SIZE);
    return hello;
}

static void keep(FrameDecoder *decoder, uint8_t byte) {
    if (decoder->size < sizeof decoder->message)
        decoder->message[decoder->size++] = byte;
    else
        decoder->is_spoilt = true;
}

static Bytes end_frame(FrameDecoder *decoder) {
    const bool is_complete = !decoder->is_spoilt && !decoder->block_left &&
                             decoder->size >= LINK_REQUEST_HEADER + CRC_SIZE;
    const Bytes message = {decoder->message, is_complete ? decoder->size - (size_t)CRC_SIZE : 0};
    decoder->size = decoder->block_left = 0;
    decoder->owes_zero = decoder->is_spoilt = false;
    return is_complete && checksum_crc(0, message) == get32(message.data + message.size)
               ? message
               : (Bytes){0};
}

Bytes frame_decode(FrameDecoder *decoder, uint8_t byte) {
    if (byte == 0)
        return end_frame(decoder);
    if (decoder->block_left) {
        decoder->block_left--;
        keep(decoder, byte);
    } else {
        if (decoder->owes_zero)
            keep(decoder, 0);
        decoder->block_left = byte - 1;
        decoder->owes_zero = byte != LONGEST_BLOCK;
    }
    return (Bytes){0};
}

// The leading zero ends whatever noise came before.
size_t frame_encode(Bytes message, uint8_t frame[FRAME_LIMIT_SIZE]) {
    uint8_t crc[CRC_SIZE];
    put32(crc, checksum_crc(0, message));
    size_t block = 1;
    size_t size = 2;
    for (size_t i = 0; i < message.size + CRC_SIZE; i++) {
        const uint8_t byte = i < message.size ? message.data[i] : crc[i - message.size];
        if (byte)
            frame[size++] = byte;
        if (!byte || size - block == LONGEST_BLOCK) {
            frame[block] = (uint8_t)(size - block);
            block = size++;
        }
    }
    frame[block] = (uint8_t)(size - block);
    frame[0] = frame[size] = 0;
    return size + 1;
}
