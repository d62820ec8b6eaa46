/*
 * Decides what to send and when: the timers, and the turns on a shared wire.
 *
 * Data is sent again only when an acknowledgement shows that it was lost. A timer sends nothing but a probe, to draw
 * such an acknowledgement, so one that runs out early costs little. The wait grows while nothing answers.
 */
#include "hl_connection.h"

enum {
    KEEP_ALIVE_MS = 1000,
    LONGEST_ROUND_TRIP_MS = 20000,

    /* A round trip is longer than this, and the time of 512 bytes, only when a slow radio is sending a turn of data. */
    LONGEST_BARE_ROUND_TRIP_MS = 3000,
    PAUSES_IN_BARE_ROUND_TRIP = 32,

    /* A wait grows to this, unless the round trip is longer. More would leave too few tries on a noisy line. */
    LONGEST_PATIENCE_MS = 1000,

    /*
     * On a shared wire, two waits in a row in each round of retries have the time of 384 bytes more, for a radio that
     * is slow in the air. The first lets the wire clear, and the second hears an answer.
     */
    RETRIES_IN_ROUND = 8,
    RETRIES_BEFORE_LONG_WAITS = 4,
    PAUSES_IN_SLOW_ANSWER = 24,

    /* An end that is to rest when it is idle does not fill the air with hellos either. */
    LONGEST_QUIET_HELLO_PATIENCE_MS = 10000,

    /* How often an idle primary offers the turn, and how often a sender with no room asks for some. */
    LONGEST_POLL_MS = 100,

    /* A primary that may rest goes on polling, ever more seldom, until the wait is this long. A reply may be coming. */
    POLL_MS_AT_REST = 2047,

    /* Taking back a turn too early garbles the answer. So allow for 64 bytes in the port, and for a PC's timers. */
    PAUSES_IN_PORT = 4,
    TURN_MARGIN_MS = 10,

    /* The peer's driver may stay on for this long after its last byte, or for 3.5 bytes. */
    SHORTEST_GAP_MS = 2,

    /* To a connected end, a hello gives no turn, since it may have been inside the data of a longer packet. */
    QUIET_BEFORE_HELLO_MS = 50,

    /* A secondary that has restarted can read only a hello, so one retry in each round is a hello. */
    RETRIES_BEFORE_HELLO = RETRIES_BEFORE_LONG_WAITS - 1,

    /* The count of retries goes back to this when it wraps, so that the waits stay long. */
    RETRIES_AFTER_WRAP = 128
};

static uint16_t longest_patience(const hl_link *link)
{
    bool is_sparing = !link->peer.is_connected && link->settings.keep_alive_seconds > 1;
    return is_sparing ? LONGEST_QUIET_HELLO_PATIENCE_MS : LONGEST_PATIENCE_MS;
}

static uint16_t longest_bare_round_trip(const hl_link *link)
{
    return (uint16_t)(LONGEST_BARE_ROUND_TRIP_MS + PAUSES_IN_BARE_ROUND_TRIP * link->settings.pause_ms);
}

/* How long to wait for an answer. */
static uint16_t patience_of(const hl_link *link)
{
    const hl_schedule *schedule = &link->schedule;
    uint16_t patience = (uint16_t)(schedule->round_trip_ms + schedule->round_trip_ms / 4 + link->settings.pause_ms);
    if (hl_is_shared(link)) {
        patience = (uint16_t)(patience + PAUSES_IN_PORT * link->settings.pause_ms + TURN_MARGIN_MS);
    }

    if (hl_is_shared(link) && schedule->retries > 1) {
        patience = hl_min(patience, longest_bare_round_trip(link));
    }

    /* It doubles at every other retry, since on a line a loss more often means noise than too short a wait. */
    uint16_t longest = longest_patience(link);
    for (uint8_t doublings = schedule->retries / 2; doublings > 0 && patience < longest; doublings--) {
        patience = hl_min((uint16_t)(2 * patience), longest);
    }

    /* Two ends that both send hellos must not go on colliding. The clock stands in for a random number. */
    if (hl_is_shared(link) && !link->peer.is_connected) {
        patience = (uint16_t)(patience + patience / 8 * ((uint8_t)schedule->sent_at % 7));
    }

    if (hl_is_shared(link) && schedule->retries % RETRIES_IN_ROUND / 2 == RETRIES_BEFORE_LONG_WAITS / 2) {
        /* A short round trip shows that there is no such radio, and a secondary may not wait long for its poll. */
        uint16_t slow_answer = hl_min((uint16_t)(PAUSES_IN_SLOW_ANSWER * link->settings.pause_ms),
                                      (uint16_t)(3U * schedule->round_trip_ms));
        patience = (uint16_t)(patience + hl_min(patience, LONGEST_PATIENCE_MS) / 2 + slow_answer);

        /* Where nothing has ever been answered, the line may be as long as any. */
        if (!schedule->has_round_trip && schedule->retries > RETRIES_IN_ROUND) {
            patience = hl_max(patience, longest_bare_round_trip(link));
        }
    }

    /* Two ends that start together have the same clock. */
    return hl_mode_of(link) == HL_SECONDARY ? (uint16_t)(patience + patience / 2) : patience;
}

static uint16_t probe_wait(const hl_link *link)
{
    const hl_schedule *schedule = &link->schedule;
    if (schedule->owes_probe || hl_mode_of(link) == HL_SECONDARY) {
        return 0;
    }

    bool is_resting = hl_is_resting(link);
    if (hl_mode_of(link) == HL_PRIMARY) {
        if (!is_resting) {
            return hl_min(schedule->poll_ms, LONGEST_POLL_MS);
        }

        return schedule->poll_ms < POLL_MS_AT_REST ? schedule->poll_ms : HL_NOT_PLANNED;
    }

    if (schedule->awaits_answer) {
        return patience_of(link);
    }

    if (is_resting) {
        return HL_NOT_PLANNED;
    }

    return link->sender.buffer.length > 0 ? LONGEST_POLL_MS : KEEP_ALIVE_MS;
}

static hl_plan plan_with_turn(const hl_link *link)
{
    const hl_schedule *schedule = &link->schedule;
    if (link->failure != HL_OK) {
        return (hl_plan){HL_CLOSE_PACKET, 0};
    }

    if (schedule->owes_hello) {
        return (hl_plan){HL_HELLO_PACKET, 0};
    }

    if (hl_sender_has_data(&link->sender)) {
        return (hl_plan){HL_DATA_PACKET, 0};
    }

    /* A probe has an acknowledgement too. */
    uint16_t wait_ms = probe_wait(link);
    if (schedule->owes_ack && !hl_is_shared(link) && hl_quiet_ms(link, link->now) < wait_ms) {
        return (hl_plan){HL_ACK_PACKET, 0};
    }

    return (hl_plan){HL_PROBE_PACKET, wait_ms};
}

static hl_plan plan_without_turn(const hl_link *link)
{
    if (link->schedule.owes_hello) {
        return (hl_plan){HL_HELLO_PACKET, (uint16_t)(link->settings.pause_ms + QUIET_BEFORE_HELLO_MS)};
    }

    bool is_hello = link->schedule.retries % RETRIES_IN_ROUND == RETRIES_BEFORE_HELLO;
    uint16_t wait_ms = hl_mode_of(link) == HL_PRIMARY ? patience_of(link) : HL_NOT_PLANNED;
    return (hl_plan){is_hello ? HL_HELLO_PACKET : HL_PROBE_PACKET, wait_ms};
}

static uint16_t turnaround_gap(const hl_link *link)
{
    /* A pause is 16 bytes. One is added since a clock may tick right after it is read. */
    uint16_t gap = (uint16_t)(hl_max((uint16_t)((link->settings.pause_ms + 2) / 4), SHORTEST_GAP_MS) + 1);

    /* It grows while data is lost, since the peer may not yet have cleared its own echo from a small queue. */
    return (uint16_t)(gap + link->sender.first_losses * link->sender.first_losses / 4);
}

hl_plan hl_plan_packet(const hl_link *link)
{
    const hl_schedule *schedule = &link->schedule;
    bool has_failed = link->failure != HL_OK;
    hl_plan plan = {HL_HELLO_PACKET, 0};
    if (has_failed && schedule->farewells == 0) {
        plan.wait_ms = HL_NOT_PLANNED;
    } else if (!link->peer.is_connected) {
        plan.wait_ms = has_failed || schedule->owes_hello ? 0 : patience_of(link);
    } else if (hl_is_shared(link) && schedule->turn == HL_TURN_GIVEN_AWAY) {
        plan = plan_without_turn(link);
    } else {
        plan = plan_with_turn(link);
    }

    if (hl_is_shared(link) && schedule->turn == HL_TURN_OFFERED) {
        plan.wait_ms = hl_max(plan.wait_ms, turnaround_gap(link));
    }

    return plan;
}

HL_OUT_OF_LINE static void note_request_sent(hl_schedule *schedule)
{
    schedule->turn = HL_TURN_GIVEN_AWAY;
    schedule->poll_ms = (uint16_t)(2 * schedule->poll_ms + 1) & POLL_MS_AT_REST;
    schedule->retries = schedule->retries == UINT8_MAX ? RETRIES_AFTER_WRAP : (uint8_t)(schedule->retries + 1);
}

void hl_start_packet(hl_link *link, uint8_t kind)
{
    hl_schedule *schedule = &link->schedule;
    schedule->last_kind = kind;
    schedule->turn = HL_TURN_HELD;
    if (kind == HL_CLOSE_PACKET || (kind == HL_HELLO_PACKET && !link->peer.is_connected && schedule->farewells > 0)) {
        schedule->farewells--;
    }

    if (kind == HL_DATA_PACKET) {
        /* Where packets get lost, a probe follows the data at once, in case the last packet or its answer is next. */
        schedule->owes_probe = link->sender.wariness > 0;
        schedule->awaits_answer = true;
        schedule->retries = 0;
        schedule->poll_ms = 0;
    } else if (kind == HL_PROBE_PACKET) {
        schedule->owes_probe = false;
        schedule->awaits_answer = true;
        note_request_sent(schedule);
    } else if (kind == HL_HELLO_PACKET) {
        schedule->owes_hello = false;
        note_request_sent(schedule);
    }
}

void hl_note_byte_sent(hl_link *link)
{
    if (link->schedule.last_kind != HL_ACK_PACKET) {
        link->schedule.sent_at = link->now;
        link->schedule.busy_at = link->now;
    }
}

/* It rises at once, since too short a wait garbles answers. It falls by half the difference, or more after a step. */
static void note_round_trip(hl_schedule *schedule, uint16_t sample)
{
    schedule->has_round_trip = true;
    uint16_t mean = (uint16_t)((schedule->round_trip_ms + sample) / 2U);
    schedule->round_trip_ms = hl_max(sample, hl_min(mean, (uint16_t)(3U * sample)));
}

void hl_note_answer(hl_link *link, bool confirms_all_data)
{
    hl_schedule *schedule = &link->schedule;
    hl_note_sign_of_life(link);

    /*
     * An answer to a packet before the last retry took a whole wait longer. On a shared wire, so may one that
     * never came: if noise spared all the data, it is more likely that a retry garbled the answer.
     */
    bool is_to_last = link->sender.latest == link->sender.number;
    bool was_wait_short = schedule->retries > 1 && (!is_to_last || (hl_is_shared(link) && confirms_all_data));
    uint16_t sample = hl_min((uint16_t)(link->now - schedule->sent_at), LONGEST_ROUND_TRIP_MS);
    if (was_wait_short) {
        uint16_t missed = is_to_last ? schedule->round_trip_ms : patience_of(link);
        sample = hl_min((uint16_t)(sample + missed), LONGEST_ROUND_TRIP_MS);
    }

    /* A secondary is answered only by the next poll, which can come after an outage or a rest. */
    bool is_timed = hl_mode_of(link) != HL_SECONDARY || sample < longest_bare_round_trip(link);
    if (is_timed && (is_to_last || was_wait_short)) {
        note_round_trip(schedule, sample);
    }

    if (is_to_last) {
        schedule->awaits_answer = false;
        schedule->retries = 0;
    }
}

void hl_note_data(hl_link *link)
{
    hl_note_sign_of_life(link);
    link->schedule.poll_ms = 0;
}

void hl_note_turn(hl_link *link)
{
    /* A late answer to an earlier hand-over gives the primary no turn, since the answer to the last is on its way. */
    bool is_late = link->schedule.awaits_answer && link->schedule.last_kind != HL_HELLO_PACKET;
    if (hl_mode_of(link) == HL_SECONDARY || !is_late) {
        link->schedule.turn = HL_TURN_OFFERED;
    }
}
