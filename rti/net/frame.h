// The frames of schemas/rti.proto that hosts and the RTI exchange, as plain structs. The schema
// says what each member means. A frame borrows all that it points to.
#ifndef RTI_NET_FRAME_H
#define RTI_NET_FRAME_H

#include "base/stamp.h"

enum { PROTOCOL_VERSION = 1 };

typedef enum frame_kind {
    FRAME_HELLO = 1,
    FRAME_BRIEFING,
    FRAME_ORDER,
    FRAME_REPORT,
    FRAME_FAILURE,
    FRAME_STALL,
} frame_kind_t;

typedef struct hello {
    uint32_t protocol;
    const char *name, *version;
    bool program, can_save;
} hello_t;

// A block of events with its address.
typedef struct parcel {
    uint32_t host;
    stamp_t earliest;
    tutti_bytes_t events;
} parcel_t;

typedef enum verb {
    VERB_ADVANCE,
    VERB_START,
    VERB_RESTORE,
    VERB_SAVE,
    VERB_FINISH,
    VERB_DELIVER,
} verb_t;

typedef struct order {
    verb_t verb;
    uint32_t epoch;
    stamp_t bound;
    const parcel_t *parcels;
    size_t parcel_count;
    tutti_bytes_t snapshots;
} order_t;

typedef struct host_report {
    uint32_t epoch;
    stamp_t next;
    const parcel_t *parcels;
    size_t parcel_count;
    tutti_bytes_t records, snapshot;
    uint64_t events;
    double busy_seconds;
} host_report_t;

typedef enum cause { CAUSE_FEDERATE, CAUSE_INPUT, CAUSE_UNFIT, CAUSE_CRASH } cause_t;

typedef struct frame {
    frame_kind_t kind;
    union {
        hello_t hello;
        struct {
            double timeout_seconds;
            tutti_bytes_t packed;
        } briefing;
        order_t order;
        host_report_t report;
        struct {
            cause_t cause;
            const char *text;
        } failure;
        struct {
            uint32_t unit;
            tutti_time_t time;
        } stall;
    };
} frame_t;

#endif
