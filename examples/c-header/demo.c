/* Packs one report with the generated header, and prints its bytes. */
#include <stdio.h>

#include "wire.h"

int main(void) {
  const struct report report = {
      .station = 7,
      .position = {.latitude = 0x01020304, .longitude = -2, .metres = 300},
      .wind = {.seconds = 60, .tenths = 125, .quality = quality_doubtful},
      .temperatures = {[3] = {.seconds = 61, .tenths = -15, .quality = quality_broken}},
  };
  uint8_t bytes[report_packed_size];
  const uint8_t *end = pack_report(bytes, &report);
  for (const uint8_t *byte = bytes; byte < end; byte++) printf("%02x", *byte);
  printf("\n%d of %d bytes\n", (int)(end - bytes), report_packed_size);
  return 0;
}
