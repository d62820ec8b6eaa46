// Sends every message back. The LED is lit while the link is up.
// On the PC, try: hamming link --port PORT --baud 115200
#include <EEPROM.h>
#include <hamming_link.h>

const uint32_t baudRate = 115200;
const int bootCountAddress = 0;

hl_link hamming;

// A message stays here until the link has room for it.
uint8_t message[HL_MAX_MESSAGE];
size_t messageLength;
bool holdsMessage;

// WARNING: the boot_id MUST DIFFER EVERY TIME THE BOARD STARTS. If it repeats, the peer may miss the restart, and
// messages are lost with no error. millis() and random() repeat. This counts the starts in EEPROM, and stores the
// count before it is used.
//
// Other boards keep their EEPROM in RAM until it is committed, and there this would return the same number each time.
// Use a hardware random generator, such as esp_random(), or the board's own way to store the count.
#ifndef __AVR__
#error "nextBootId needs an AVR's EEPROM. Rewrite it for this board, and then remove this check."
#endif

uint32_t nextBootId()
{
    uint32_t count = 0;
    EEPROM.get(bootCountAddress, count);
    count++;
    EEPROM.put(bootCountAddress, count);
    return count;
}

void setup()
{
    pinMode(LED_BUILTIN, OUTPUT);
    Serial.begin(baudRate);

    hl_config config = {};
    config.baud_rate = baudRate;
    config.boot_id = nextBootId();
    hl_init(&hamming, &config);
}

void moveBytes()
{
    uint32_t now = millis();
    for (int count = Serial.available(); count > 0; count--) {
        hl_input(&hamming, Serial.read(), now);
    }

    for (int room = Serial.availableForWrite(); room > 0; room--) {
        int next = hl_output(&hamming, now);
        if (next < 0) {
            break;
        }

        Serial.write(next);
    }
}

void loop()
{
    moveBytes();
    digitalWrite(LED_BUILTIN, hl_state(&hamming) == HL_OK ? HIGH : LOW);

    if (!holdsMessage) {
        hl_status status = hl_receive(&hamming, message, sizeof message, &messageLength);
        if (status == HL_OK) {
            holdsMessage = true;
        } else if (status == HL_END) {
            hl_complete(&hamming);
        } else if (HL_IS_FAILURE(status)) {
            // The peer has restarted, closed or gone silent, and all its messages have been read.
            hl_reconnect(&hamming);
        }
    }

    if (holdsMessage) {
        holdsMessage = hl_send(&hamming, message, messageLength) == HL_WAIT;
    }
}
