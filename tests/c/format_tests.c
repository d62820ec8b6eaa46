/*
 * Checks the C end against the examples on the format's page, which it reads from standard input, and against the
 * page's rules for packets that no example has. It is built with the 256 bytes of room that the page's B has.
 */
#include "support/check.h"
#include "support/forge.h"
#include "support/wire.h"

#include <ctype.h>
#include <string.h>

enum { A_HELLO, B_ECHOES, A_CONNECTED, B_PROBE, A_SAYS_HI, B_ACK, A_SAYS_HELLO, A_END_MARKER, EXAMPLES };
enum { AT_VERSION = 7, AT_ADDRESS = 17, AT_MAX_MESSAGE = 20, HELLO_FIELDS = 24 };

typedef struct {
    uint8_t bytes[HL_HEADER_LENGTH + HL_MAX_PACKET];
    size_t length;
} packet;

static packet examples[EXAMPLES];
static hl_link link;
static uint8_t message[HL_MAX_MESSAGE];
static size_t message_length;

static bool is_hex_line(const char *text)
{
    return isxdigit((unsigned char)text[0]) && isxdigit((unsigned char)text[1]) && text[2] == ' ';
}

/* Each example is a line that ends with a colon, and then lines of bytes. */
static void read_examples(void)
{
    char text[1024];
    int count = 0;
    bool is_in_examples = false;
    while (fgets(text, sizeof text, stdin) != NULL) {
        if (strncmp(text, "## ", 3) == 0) {
            is_in_examples = strcmp(text, "## Examples\n") == 0;
        } else if (is_in_examples && strstr(text, ":\n") != NULL) {
            count++;
        } else if (is_in_examples && is_hex_line(text)) {
            CHECK(count >= 1 && count <= EXAMPLES);
            packet *example = &examples[count - 1];
            for (char *rest = text; *rest != '\n';) {
                example->bytes[example->length++] = (uint8_t)strtoul(rest, &rest, 16);
            }
        }
    }

    CHECK(count == EXAMPLES);
}

static void start_as(uint32_t id)
{
    hl_init(&link, &(hl_config){.baud_rate = 115200, .boot_id = 1});
    hl_put32(link.settings.id, id);
}

static void hear(int example)
{
    for (size_t index = 0; index < examples[example].length; index++) {
        hl_input(&link, examples[example].bytes[index], 0);
    }
}

static void expect_output(int example)
{
    for (size_t index = 0; index < examples[example].length; index++) {
        CHECK(hl_output(&link, 0) == examples[example].bytes[index]);
    }
}

/* Which code to use, and which to ask for, are policy, so they are given. */
static void expect_written(int example, uint8_t kind, uint8_t code, uint8_t wanted_code)
{
    link.noise.code = wanted_code;
    hl_header header = {.code = code, .body_length = hl_write_packet(&link, kind)};
    hl_header_write(&header, link.writer.bytes);
    hl_add_parity(&header, hl_body_to_send(&link));
    CHECK(HL_HEADER_LENGTH + (size_t)hl_coded_length(code, header.body_length) == examples[example].length);
    CHECK(memcmp(link.writer.bytes, examples[example].bytes, examples[example].length) == 0);
}

static hl_status receive(void)
{
    return hl_receive(&link, message, sizeof message, &message_length);
}

static void expect_message(const char *text)
{
    CHECK(receive() == HL_OK && message_length == strlen(text) && memcmp(message, text, message_length) == 0);
}

static void connect_as_b(void)
{
    start_as(0xB4B3B2B1);
    hear(A_HELLO);
    expect_output(B_ECHOES);
    hear(A_CONNECTED);
    CHECK(hl_state(&link) == HL_OK);
    expect_written(B_PROBE, HL_PROBE_PACKET, 0, 0);
}

static void it_plays_b_in_the_examples(void)
{
    connect_as_b();
    hear(A_SAYS_HI);
    expect_written(B_ACK, HL_ACK_PACKET, 0, 5);
    hear(A_SAYS_HELLO);
    expect_message("hi");
    expect_message("hello");

    hear(A_END_MARKER);
    CHECK(receive() == HL_WAIT);
    link.receiver.buffer.offset = 0x20005;
    hear(A_END_MARKER);
    CHECK(receive() == HL_END);
}

/* The other packets of A state limits that a C end cannot have. */
static void it_writes_the_last_two_packets_of_a(void)
{
    start_as(0xA4A3A2A1);
    hear(B_ECHOES);
    hear(B_PROBE);
    CHECK(hl_send(&link, "hi", 2) == HL_OK);
    hl_write_packet(&link, HL_DATA_PACKET);
    hear(B_ACK);
    CHECK(hl_flush(&link) == HL_OK);
    CHECK(hl_send(&link, "hello", 5) == HL_OK);
    expect_written(A_SAYS_HELLO, HL_DATA_PACKET, 5, 0);

    link.sender = (hl_sender){.number = 0x9B, .room = 1, .buffer.offset = 0x20005};
    CHECK(hl_complete(&link) == HL_WAIT);
    expect_written(A_END_MARKER, HL_DATA_PACKET, 0, 0);
}

static void any_one_flip_in_a_coded_packet_is_corrected(void)
{
    for (size_t bit = 0; bit < 8 * examples[A_SAYS_HELLO].length; bit++) {
        connect_as_b();
        hear(A_SAYS_HI);
        examples[A_SAYS_HELLO].bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        hear(A_SAYS_HELLO);
        examples[A_SAYS_HELLO].bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        expect_message("hi");
        expect_message("hello");
    }
}

static void every_code_mends_any_one_byte_at_every_length(void)
{
    uint64_t random = 1;
    uint8_t sent[HL_MAX_PACKET];
    uint8_t heard[HL_MAX_PACKET];
    for (hl_header header = {.code = 1}; header.code <= HL_STRONGEST_CODE; header.code++) {
        for (header.body_length = 5; hl_coded_length(header.code, header.body_length) <= HL_MAX_PACKET;
             header.body_length++) {
            for (size_t index = 0; index < sizeof sent; index++) {
                sent[index] = (uint8_t)random_next(&random);
            }

            hl_add_parity(&header, sent);
            for (int index = 0; index < hl_coded_length(header.code, header.body_length); index++) {
                memcpy(heard, sent, sizeof sent);
                heard[index] ^= (uint8_t)(random_next(&random) | 1);
                CHECK(hl_correct(&header, heard) == 1);
                CHECK(memcmp(heard, sent, header.body_length) == 0);
            }
        }
    }
}

static void a_repeated_packet_is_harmless(void)
{
    connect_as_b();
    hear(A_SAYS_HI);
    hear(A_SAYS_HI);
    expect_message("hi");
    for (int example = 0; example <= A_SAYS_HI; example++) {
        hear(example);
    }

    CHECK(receive() == HL_WAIT);
}

static void pauses_inside_a_packet_do_no_harm(void)
{
    connect_as_b();
    for (uint32_t index = 0; index < examples[A_SAYS_HI].length; index++) {
        hl_input(&link, examples[A_SAYS_HI].bytes[index], index / 5 * 100);
    }

    expect_message("hi");
}

/* Returns the state after a hello from A that echoes B, has one byte changed, and is as long as a hello may be. */
static hl_status state_after_hello(size_t position, uint8_t value)
{
    uint8_t fields[HELLO_FIELDS + 8] = {0};
    memcpy(fields, examples[A_CONNECTED].bytes + HL_HEADER_LENGTH, HELLO_FIELDS);
    fields[position] = value;
    start_as(0xB4B3B2B1);
    hear(A_HELLO);
    forge_packet(&link, fields, sizeof fields, 0);
    while (hl_output(&link, 0) >= 0) {
    }

    return hl_state(&link);
}

static void a_hello_is_judged_by_its_version_address_and_limits(void)
{
    enum { ONLY_SET_BYTE_OF_MAX_MESSAGE = AT_MAX_MESSAGE + 2 };
    CHECK(state_after_hello(HELLO_FIELDS, 0xFF) == HL_OK);
    CHECK(state_after_hello(AT_VERSION, 2) == HL_WRONG_VERSION);
    CHECK(state_after_hello(AT_ADDRESS, 1) == HL_CONNECTING);
    CHECK(state_after_hello(ONLY_SET_BYTE_OF_MAX_MESSAGE, 0) == HL_PROTOCOL_VIOLATION);
}

static void a_message_over_the_limit_ends_the_connection(void)
{
    static const uint8_t prefix_for_129_bytes[] = {0x10, 1, 0, 0, 0x82, 0x01};
    connect_as_b();
    forge_packet(&link, prefix_for_129_bytes, sizeof prefix_for_129_bytes, 0);
    CHECK(receive() == HL_PROTOCOL_VIOLATION);
    CHECK(hl_state(&link) == HL_PROTOCOL_VIOLATION);
}

static void an_acknowledgement_of_bytes_that_do_not_exist_ends_the_connection(void)
{
    static const uint8_t ack_of_one_byte[] = {0x08, 1, 0, 0, 1, 0, 0xFF, 0};
    connect_as_b();
    forge_packet(&link, ack_of_one_byte, sizeof ack_of_one_byte, 0);
    CHECK(hl_state(&link) == HL_PROTOCOL_VIOLATION);
}

static void data_that_the_peer_saw_but_did_not_keep_is_sent_again(void)
{
    static const uint8_t latest_is_2_but_nothing_received[] = {0x08, 2, 0xFF, 0xFF, 0, 0, 0xFF, 0};
    connect_as_b();
    hear(A_SAYS_HI);
    CHECK(hl_send(&link, "x", 1) == HL_OK);
    hl_write_packet(&link, HL_DATA_PACKET);
    CHECK(!hl_sender_has_data(&link.sender));
    forge_packet(&link, latest_is_2_but_nothing_received, sizeof latest_is_2_but_nothing_received, 0);
    CHECK(hl_sender_has_data(&link.sender));
}

static void hear_one_byte(uint8_t number, uint8_t offset)
{
    const uint8_t fields[] = {0x10, number, offset, 0, 1};
    forge_packet(&link, fields, sizeof fields, 0);
}

static void data_is_acknowledged_only_if_it_is_kept(void)
{
    connect_as_b();
    uint8_t number = 0;
    while (number < HL_MAX_EARLY_RANGES) {
        number++;
        hear_one_byte(number, (uint8_t)(2 * number));
    }

    hear_one_byte((uint8_t)(number + 1), 100);
    CHECK(link.receiver.latest == number);

    /* This joins the first two ranges, which frees one. */
    hear_one_byte((uint8_t)(number + 2), 3);
    hear_one_byte((uint8_t)(number + 3), 100);
    CHECK(link.receiver.latest == number + 3 && (link.receiver.earlier & 7) == 5);
}

int main(void)
{
    read_examples();
    RUN(it_plays_b_in_the_examples);
    RUN(it_writes_the_last_two_packets_of_a);
    RUN(any_one_flip_in_a_coded_packet_is_corrected);
    RUN(every_code_mends_any_one_byte_at_every_length);
    RUN(a_repeated_packet_is_harmless);
    RUN(pauses_inside_a_packet_do_no_harm);
    RUN(a_hello_is_judged_by_its_version_address_and_limits);
    RUN(a_message_over_the_limit_ends_the_connection);
    RUN(an_acknowledgement_of_bytes_that_do_not_exist_ends_the_connection);
    RUN(data_that_the_peer_saw_but_did_not_keep_is_sent_again);
    RUN(data_is_acknowledged_only_if_it_is_kept);
    return 0;
}
