/* Reads a file of error patterns: a line of hex for each frame, in any of the usual spellings. Anything that would be
 * misread as errors, such as an offset or a time, is refused. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "simulate.h"

#define CUT_IT_OFF "if each line starts with an offset or a time, cut that off (od takes -An)"

static const char *file_name;
static size_t line_number = 1;

static void require(int holds, const char *problem) {
    if (holds) return;
    fprintf(stderr, "simulate: %s, line %lu: %s\n", file_name, (unsigned long)line_number, problem);
    exit(2);
}

/* All of it, and then a zero. */
static char *read_file(const char *file, size_t *length) {
    FILE *stream = strcmp(file, "-") == 0 ? stdin : fopen(file, "rb");
    size_t room = 0;
    char *text = NULL;
    for (*length = 0; stream && *length == room;) {
        char *larger = allocate(room = 2 * room + 4096, 1);
        if (text) memcpy(larger, text, *length);
        free(text);
        text = larger;
        *length += fread(text + *length, 1, room - *length, stream);
    }
    if (!stream || ferror(stream)) {
        perror(file);
        exit(2);
    }
    fclose(stream);
    return text;
}

/* Hex digits in a row, and the comma, colon, semicolon or blank after them. */
typedef struct {
    const char *digits;
    size_t count, width;
    char separator;
} group;

static int ends_line(const char *text) { return strchr("\r\n#", *text) || strncmp(text, "//", 2) == 0; }

static const char *past_blanks(const char *text) { return text + strspn(text, " \t"); }

/* Moves the text on to the next group. After 0x, a single digit is a byte too. */
static group read_group(const char **text) {
    int has_prefix = (*text)[0] == '0' && tolower((unsigned char)(*text)[1]) == 'x';
    const char *digits = *text + 2 * has_prefix;
    size_t count = strspn(digits, "0123456789abcdefABCDEF");
    require(*digits != '*', "od and hexdump write * in place of repeated lines; give them -v");
    require(count > 0, "it has something other than hex bytes, such as a title, a time or a column of text");
    group found = {digits, count, has_prefix && count == 1 ? 2 : count, ' '};
    *text = past_blanks(digits + count);
    if (**text && strchr(",:;", **text)) found.separator = **text, *text = past_blanks(*text + 1);
    return found;
}

/* Gives how many bytes the line has. All groups are like the first, but the last may be shorter. */
static size_t read_line(const char *text, uint8_t *bytes) {
    size_t count = 0;
    int is_whole = 1;
    group first = {NULL, 0, 0, 0};
    for (text = past_blanks(text); !ends_line(text);) {
        group next = read_group(&text);
        if (!first.digits) first = next;
        require(ends_line(text) ? next.width <= first.width : next.width == first.width && next.separator == first.separator,
                "its bytes are not all written alike; " CUT_IT_OFF);
        is_whole &= next.width % 2 == 0;
        for (size_t at = 0; at < next.width / 2; at++) {
            const char pair[] = {next.digits[2 * at], next.count > 1 ? next.digits[2 * at + 1] : '\0', '\0'};
            bytes[count++] = (uint8_t)strtoul(pair, NULL, 16);
        }
    }
    require(is_whole, "each byte must be two hex digits");
    return count;
}

/* An offset or a time that is written like the bytes still shows: it keeps rising, as no link's errors do. */
static int starts_keep_rising(patterns found) {
    size_t rises = 0;
    for (size_t frame = 1; frame < found.count && found.size >= 3; frame++) {
        int order = memcmp(found.bytes + frame * found.size, found.bytes + (frame - 1) * found.size, 3);
        if (order < 0) return 0;
        rises += order > 0;
    }
    return rises >= 3;
}

patterns read_patterns(const char *file) {
    size_t length;
    char *text = read_file(file, &length);
    patterns found = {allocate(length, 1), 0, 0};
    file_name = file;
    require(strncmp(text, "\x1F\x8B", 2) != 0, "it is gzipped; pipe it through zcat, and give -");
    require(strlen(text) == length, "it has zero bytes, so it is UTF-16 or binary; save the hex as ASCII or UTF-8");
    for (const char *line = text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0); *line; line_number++) {
        size_t size = read_line(line, found.bytes + found.count * found.size);
        if (found.count == 0) found.size = size;
        require(size == 0 || size == found.size, "every frame must be as long as the first, and on one line");
        found.count += size > 0;
        line += strcspn(line, "\r\n");
        line += strncmp(line, "\r\n", 2) == 0 ? 2 : *line != '\0';
    }
    line_number = 1;
    require(found.count > 0, "the file ends without a frame");
    require(!starts_keep_rising(found), "the first bytes rise from line to line; " CUT_IT_OFF);
    fprintf(stderr, "simulate: read %lu frames of %lu bytes\n", (unsigned long)found.count, (unsigned long)found.size);
    free(text);
    return found;
}
