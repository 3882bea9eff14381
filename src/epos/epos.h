/* Epson's ePOS-Print XML, and its translation to the ESC/POS of one printer. */
#pragma once

#include "base/buffer.h"

#define EPOS_NAMESPACE "http://www.epson-pos.com/schemas/2011/03/epos-print"
#define SOAP_NAMESPACE "http://schemas.xmlsoap.org/soap/envelope/"

enum { EPOS_MOST_BYTES = 4 << 20, EPOS_FIELD_SIZE = 64 };

/* A valid document. Start it zeroed, and free it whatever the outcome. */
struct epos_document {
    /* From the SOAP header; empty if it has none. */
    char device[EPOS_FIELD_SIZE], timeout[EPOS_FIELD_SIZE], job_id[EPOS_FIELD_SIZE];
    bool is_forced;
    bool has_raw_bytes; /* in a <command>, so not all of its job is our translation */
    struct buffer elements, contents;
};

/* Whether the text starts as one, bare or in a SOAP envelope. */
bool is_epos_document(struct bytes text);

/* Reads UTF-8. A failure's message starts "LINE: ". */
bool epos_parse(struct epos_document *document, struct bytes xml, struct escpos_error *error);

/* Replaces `job`, and `warnings`, which is a warning list. Fails as epos_parse does, at a limit. */
bool epos_translate(const struct epos_document *document, const escpos_profile *profile,
                    struct buffer *job, struct buffer *warnings, struct escpos_error *error);
void epos_document_free(struct epos_document *document);

/* Whether it has an element that puts something on paper; or one that recovers from an error. */
bool epos_prints(const struct epos_document *document);
bool epos_recovers(const struct epos_document *document);

/* An empty document asks for the status. */
static inline bool epos_is_poll(const struct epos_document *document)
{
    return !document->elements.size;
}
