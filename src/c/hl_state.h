/*
 * What a link holds. It is here only so that a program can allocate an hl_link; include hamming_link.h, not this.
 *
 * Small fields come before arrays, since an AVR reaches only the first 64 bytes of a struct in one instruction.
 * A time is the low 16 bits of the program's clock. A position counts bytes from the start of an hl_buffer.
 */
#ifndef HL_STATE_H
#define HL_STATE_H

#include <stdbool.h>
#include <stdint.h>

enum { HL_ID_LENGTH = 4, HL_HEADER_LENGTH = 4, HL_TEST_LENGTH = 6, HL_MAX_SEGMENTS = 8 };

/* A larger buffer has more packets on their way to it, and so more gaps. */
enum { HL_MAX_EARLY_RANGES = 8 + HL_BUFFER_SIZE / 512 };

/* What outlasts a connection. */
typedef struct {
    uint8_t id[HL_ID_LENGTH];
    uint8_t mode;
    uint16_t pause_ms; /* The time of 16 bytes, rounded up. */
    uint16_t timeout_seconds;
    uint16_t keep_alive_seconds; /* 0 if it never rests. */
} hl_settings;

typedef struct {
    uint8_t id[HL_ID_LENGTH]; /* Until it is connected, this is the last id that was heard. */
    bool is_connected;        /* It stays set after a failure. */
    uint8_t code;             /* The code that it asks for. */
    uint8_t max_packet;
    uint16_t max_message;
} hl_peer;

typedef struct {
    bool has_passed;       /* Another end's test bytes have arrived intact. */
    bool has_heard_intact; /* So have those, or this end's own. */
    uint8_t repeats;
    uint8_t last_heard[HL_TEST_LENGTH];
} hl_line_test;

/* Whose turn it is on a shared wire. */
typedef enum {
    HL_TURN_HELD,
    HL_TURN_GIVEN_AWAY,
    HL_TURN_OFFERED /* It is this end's, once the peer's driver has had time to let go of the wire. */
} hl_turn;

typedef struct {
    bool owes_hello;
    bool owes_ack;
    bool owes_probe;
    bool awaits_answer;  /* The last numbered packet has not been acknowledged. */
    bool has_round_trip; /* It has been measured. */
    uint8_t turn;        /* An hl_turn. */
    uint8_t heard_code;  /* Of the last numbered packet that arrived. */
    uint8_t last_kind;   /* Of the last packet that was started. */
    uint8_t farewells;   /* How many more times to tell the peer of the failure. */
    uint8_t retries;     /* Hellos and probes since the last answer. */
    uint16_t poll_ms;
    uint16_t round_trip_ms;
    uint16_t sent_at; /* When the last hello or numbered packet ended. */
    uint16_t busy_at; /* The same, or when a shared wire was last heard to be in use. */
} hl_schedule;

typedef struct {
    uint32_t second_began_at; /* It has all 32 bits, since a program may sleep for hours. */
    uint16_t rest_seconds;    /* What is left of the keep-alive. */
    uint16_t silent_seconds;
} hl_timeout;

typedef struct {
    uint8_t code; /* The code to ask for. */
    uint8_t errors;
    uint16_t bytes;
    uint16_t clean_bytes; /* Since the last error. */
} hl_noise;

/* A stretch of one direction's stream of bytes. */
typedef struct {
    uint32_t offset; /* Of the first byte. */
    uint16_t length;
    uint8_t bytes[HL_BUFFER_SIZE];
} hl_buffer;

/* Bytes that were last sent in one packet. */
typedef struct {
    uint16_t length;
    uint8_t number;
    bool is_lost;
} hl_segment;

typedef struct {
    uint8_t number; /* Of the last numbered packet. */
    uint8_t latest; /* The last number that was acknowledged. */
    uint8_t segment_count;
    uint8_t wariness;     /* For how many more packets the last loss counts as recent. */
    uint8_t first_losses; /* How often the first segment has been lost. */
    uint8_t safe_packets; /* How many more are to be short and in the strongest code. */
    bool is_completed;
    uint16_t sent;                        /* The position of the first byte that has not been sent. */
    uint16_t room;                        /* The position up to which the peer takes data. */
    uint16_t next_message;                /* The position of the first message of which nothing is confirmed. */
    uint16_t stalled_seconds;             /* Seconds in which the peer answered, but confirmed no data. */
    hl_segment segments[HL_MAX_SEGMENTS]; /* In order, they cover the bytes before `sent`. */
    hl_buffer buffer;                     /* It starts at the first unconfirmed byte. */
} hl_sender;

typedef struct {
    uint16_t start;
    uint16_t end; /* It is 0 if the range is unused. */
} hl_range;

typedef struct {
    uint8_t latest;
    uint16_t earlier;
    uint16_t received;                   /* The position before which every byte has arrived. */
    hl_range early[HL_MAX_EARLY_RANGES]; /* What has arrived after a gap. */
    hl_buffer buffer;                    /* It starts at the first unread message. */
} hl_receiver;

typedef struct {
    uint8_t code;
    uint8_t body_length;
    uint8_t coded_length; /* Of the body and its parity. */
} hl_header;

typedef struct {
    hl_header header;
    uint8_t missing; /* Bytes of the packet that are still to come. It is 0 between packets. */
    uint8_t bytes_since_packet;
    uint8_t bytes_since_pause;
    uint8_t doubtful_errors; /* Of a damaged packet, which count only if it proves to have had its full length. */
    uint16_t heard_at;
    uint8_t last_bytes[HL_HEADER_LENGTH];
    uint8_t body[HL_MAX_PACKET];
} hl_reader;

typedef struct {
    uint8_t length;
    uint8_t written;
    uint8_t bytes[HL_HEADER_LENGTH + HL_MAX_PACKET];
} hl_writer;

typedef struct {
    hl_settings settings;
#if HL_COUNTERS
    hl_counters counters;
#endif

    /* hl_reconnect clears all from here on. */
    uint8_t failure; /* An hl_status, which is HL_OK until the connection fails. */
    bool has_reported_end;
    uint16_t now;
    hl_peer peer;
    hl_schedule schedule;
    hl_timeout timeout;
    hl_noise noise;
    hl_line_test line_test;
    hl_writer writer;
    hl_reader reader;
    hl_sender sender;
    hl_receiver receiver;
} hl_link;

#endif
