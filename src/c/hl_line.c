/* The calls that face the line: bytes in to packets, and packets out to bytes. */
#include "hl_connection.h"

static void read_packet(hl_link *link)
{
    hl_reader *reader = &link->reader;
    uint8_t *body = reader->body;
    uint8_t length = reader->header.body_length;

    bool may_be_hello = reader->header.code == HL_STRONGEST_CODE && length >= HL_HELLO_LENGTH;
    bool had_test_bytes = false;
    if (may_be_hello && body[0] == HL_HELLO_MARK) {
        had_test_bytes = hl_test_line(link, body);
    }

    uint8_t errors = hl_correct(&reader->header, body);
    bool is_sound = may_be_hello && body[0] == HL_HELLO_MARK ? hl_read_hello(link, body, length, had_test_bytes)
                                                             : hl_read_packet(link, body, length);

    /* A damaged packet had at least one more error. But it may have lost a byte, which no stronger code would mend. */
    reader->doubtful_errors = is_sound ? 0 : (uint8_t)(errors + 1);
    hl_measure_noise(&link->noise, reader->header.coded_length, is_sound ? errors : 0);
    if (is_sound) {
        HL_COUNT(link, received_packets, 1);
        HL_COUNT(link, corrected_bytes, errors);
    } else {
        HL_COUNT(link, damaged_packets, 1);
    }
}

HL_OUT_OF_LINE void hl_input(hl_link *link, uint8_t byte, uint32_t now_ms)
{
    /* Once it has failed, a connection listens only for the turn in which to say that it closes. */
    if (link->failure != HL_OK && !(link->peer.is_connected && link->schedule.farewells > 0)) {
        return;
    }

    link->now = (uint16_t)now_ms;
    uint8_t result = hl_reader_add(&link->reader, byte, link->now, link->settings.pause_ms);
    if (hl_is_shared(link) && hl_reader_hears_packet(&link->reader)) {
        link->schedule.busy_at = link->now;
    }

    if (result == HL_READ_DUE_HEADER) {
        hl_measure_noise(&link->noise, 0, link->reader.doubtful_errors);
    } else if (result == HL_READ_PACKET) {
        read_packet(link);
    } else if (result == HL_READ_STRAY) {
        HL_COUNT(link, stray_bytes, 1);
    }
}

static void write_packet(hl_link *link, uint8_t kind)
{
    hl_header header;
    if (kind == HL_HELLO_PACKET) {
        hl_write_hello(link);
        header.body_length = HL_HELLO_LENGTH;
    } else {
        header.body_length = hl_write_packet(link, kind);
    }

    header.code = hl_choose_code(link, kind, header.body_length);
    header.coded_length = (uint8_t)hl_coded_length(header.code, header.body_length);
    hl_header_write(&header, link->writer.bytes);
    hl_add_parity(&header, hl_body_to_send(link));
    link->writer.length = (uint8_t)(HL_HEADER_LENGTH + header.coded_length);
    link->writer.written = 0;
    HL_COUNT(link, sent_packets, 1);
}

HL_OUT_OF_LINE int hl_output(hl_link *link, uint32_t now_ms)
{
    hl_writer *writer = &link->writer;
    link->now = (uint16_t)now_ms;
    hl_watch_timeout(link, now_ms);
    if (writer->written == writer->length) {
        hl_plan plan = hl_plan_packet(link);
        if (hl_quiet_ms(link, link->now) < plan.wait_ms) {
            return -1;
        }

        hl_start_packet(link, plan.kind);
        write_packet(link, plan.kind);
    }

    hl_note_byte_sent(link);
    return writer->bytes[writer->written++];
}

uint32_t hl_idle_ms(const hl_link *link, uint32_t now_ms)
{
    uint16_t wait_ms = hl_plan_packet(link).wait_ms;
    uint16_t quiet_ms = hl_quiet_ms(link, (uint16_t)now_ms);
    if (link->writer.written < link->writer.length || quiet_ms >= wait_ms) {
        return 0;
    }

    uint32_t to_packet = wait_ms == HL_NOT_PLANNED ? HL_FOREVER : (uint16_t)(wait_ms - quiet_ms);
    uint32_t to_count = hl_ms_to_next_count(link, now_ms);
    return to_packet < to_count ? to_packet : to_count;
}
