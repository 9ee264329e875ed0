// The metrics and charts, most of which come from the entities that the source names.
#include "segment.h"

#include <math.h>
#include <tutti/kit/buffer.h>

enum { HEADLINES_PER_KIND = 3, CURVES_PER_CHART = 8 };
enum { METRIC_CLOCK, METRIC_BLOCK_ENTRIES, METRIC_TRANSACTIONS, METRIC_SENT, METRIC_RECEIVED };

static const char MODEL_TIME[] = "time units";

const tutti_metric_t segment_metrics[] = {
    [METRIC_CLOCK] = {"clock", .flags = TUTTI_HEADLINE, .unit = MODEL_TIME,
                      .help = "The model's clock, which stops when the START count runs out"},
    [METRIC_BLOCK_ENTRIES] = {"block_entries", .help = "How often a transaction entered a block"},
    [METRIC_TRANSACTIONS] = {"transactions", .help = "Transactions now in the segment's blocks"},
    [METRIC_SENT] = {"sent", .help = "Transactions that left by an exit"},
    [METRIC_RECEIVED] = {"received", .help = "Transactions that came in by an entry"},
    {0},
};

typedef struct column {
    kind_t kind;
    const char *suffix;
    measure_t measure;
    uint32_t flags;
    const char *unit;
    const char *help;
    const char *chart; // the title of the one that draws it, or NULL
} column_t;

static const column_t COLUMNS[] = {
    {KIND_FACILITY, ".entries", MEASURE_ENTRIES, .help = "How often it was seized or preempted"},
    {KIND_FACILITY, ".utilisation", MEASURE_UTILISATION, TUTTI_HEADLINE,
     .help = "The share of the time that it was busy", .chart = "Utilisation of facilities"},
    {KIND_FACILITY, ".mean_time", MEASURE_MEAN_TIME, TUTTI_FINAL, MODEL_TIME,
     "Busy time for each entry"},
    {KIND_STORAGE, ".entries", MEASURE_ENTRIES, .help = "Units that were taken"},
    {KIND_STORAGE, ".utilisation", MEASURE_UTILISATION, TUTTI_HEADLINE,
     .help = "The mean share of its units in use"},
    {KIND_STORAGE, ".in_use", MEASURE_CONTENT, .help = "Units now in use",
     .chart = "Units of storage in use"},
    {KIND_QUEUE, ".entries", MEASURE_ENTRIES, .help = "Units that joined it"},
    {KIND_QUEUE, ".length", MEASURE_CONTENT, .help = "Its length now", .chart = "Length of queues"},
    {KIND_QUEUE, ".mean_length", MEASURE_MEAN_CONTENT, .help = "Its length, averaged over time"},
    {KIND_QUEUE, ".max_length", MEASURE_MAXIMUM, .help = "Its greatest length"},
    {KIND_QUEUE, ".mean_time", MEASURE_MEAN_TIME, TUTTI_HEADLINE, MODEL_TIME,
     "Time in it for each entry, counting those that did not wait", "Mean time in queues"},
    {KIND_TABLE, ".entries", MEASURE_ENTRIES, TUTTI_FINAL, .help = "Values that were tabulated"},
    {KIND_TABLE, ".mean", MEASURE_MEAN, TUTTI_HEADLINE, .help = "Their mean",
     .chart = "Means of tables"},
    {KIND_TABLE, ".deviation", MEASURE_DEVIATION, TUTTI_FINAL, .help = "Their standard deviation"},
    {KIND_SAVEVALUE, "", MEASURE_VALUE, TUTTI_HEADLINE, .help = "Its value", .chart = "Savevalues"},
};

// The kind that starts a text such as "queue.3", or KIND_COUNT. Leaves `name` after the dot.
static kind_t watched_kind(const char *text, const char **name)
{
    static const kind_t kinds[] = {KIND_FACILITY, KIND_QUEUE, KIND_SAVEVALUE};
    for (size_t i = 0; i < TUTTI_COUNT(kinds); i++) {
        size_t length = strlen(kind_name(kinds[i]));
        if (strncmp(text, kind_name(kinds[i]), length) == 0 && text[length] == '.') {
            *name = text + length + 1;
            return kinds[i];
        }
    }
    return KIND_COUNT;
}

static bool add_watched(tutti_t *self, program_t *program, const char *text)
{
    const char *name;
    kind_t kind = watched_kind(text, &name);
    if (kind == KIND_COUNT)
        return false;
    name = source_name(self, name);
    bool is_name = tutti_names_find(&program->names, name, strlen(name)) != TUTTI_NO_NAME;
    double number = program_name_value(program, name);
    if ((!is_name && tutti_parse_real(name, strlen(name), &number)) || number < 1 ||
        number > MAX_WHOLE || (!is_name && number != trunc(number)))
        return false;
    program_add_entity(program, kind, (int64_t)number, is_name ? name : NULL);
    return true;
}

static void declare_column(tutti_t *self, segment_t *segment, const column_t *column)
{
    tutti_buffer_t curves = {0};
    tutti_buffer_t name = {0};
    size_t count = 0;
    for (uint32_t slot = 0; slot < segment->program.definitions.count; slot++) {
        const definition_t *entity = &segment->program.definitions.items[slot];
        if (entity->kind != column->kind)
            continue;
        name.size = 0;
        tutti_buffer_printf(&name, "%s.%s%s", kind_name(entity->kind),
                            entity->name ? entity->name : tutti_show_int(entity->number).text,
                            column->suffix);
        uint32_t flags =
            count < HEADLINES_PER_KIND ? column->flags : column->flags & ~TUTTI_HEADLINE;
        tutti_metric_t metric = {tutti_buffer_text(&name), .flags = flags, .unit = column->unit,
                                 .help = column->help};
        *TUTTI_APPEND(&segment->gauges) =
            (gauge_t){tutti_add_metric(self, &metric), slot, column->measure};
        if (count++ < CURVES_PER_CHART)
            tutti_buffer_printf(&curves, "%s%s", curves.size ? " " : "", metric.name);
    }
    if (column->chart && count > 0)
        tutti_add_chart(self, &(tutti_chart_t){column->chart, tutti_buffer_text(&curves)});
    tutti_buffer_free(&curves);
    tutti_buffer_free(&name);
}

void metrics_declare(tutti_t *self, segment_t *segment)
{
    const tutti_list_t *watch = &((const config_t *)self->config)->watch;
    for (size_t i = 0; i < watch->count; i++) {
        const char *text = ((const char *const *)watch->items)[i];
        if (add_watched(self, &segment->program, text))
            continue;
        char path[sizeof "watch[18446744073709551615]"];
        (void)snprintf(path, sizeof path, "watch[%zu]", i);
        tutti_reject(self, path,
                     "\"%s\" is no entity; write \"facility.\", \"queue.\" or \"savevalue.\" and "
                     "then a number, or a name from the source",
                     text);
        return;
    }
    for (size_t i = 0; i < TUTTI_COUNT(COLUMNS); i++)
        declare_column(self, segment, &COLUMNS[i]);
}

void metrics_sample(tutti_t *self, double *metrics)
{
    const segment_t *segment = self->shared;
    const machine_t *machine = self->state;
    tutti_time_t now = segment_time(machine, self->now);
    int64_t entries = 0;
    int64_t present = 0;
    for (uint32_t location = 1; location <= segment->program.last_block; location++) {
        entries += machine->entities.items[location]->entries;
        present += machine->entities.items[location]->content;
    }
    metrics[METRIC_CLOCK] = in_units(machine, now);
    metrics[METRIC_BLOCK_ENTRIES] = (double)entries;
    metrics[METRIC_TRANSACTIONS] = (double)present;
    metrics[METRIC_SENT] = (double)machine->sent;
    metrics[METRIC_RECEIVED] = (double)machine->received;
    for (size_t i = 0; i < segment->gauges.count; i++) {
        const gauge_t *gauge = &segment->gauges.items[i];
        const entity_t *entity = machine->entities.items[gauge->slot];
        metrics[gauge->metric] = entity_measure(machine, entity, gauge->measure, now);
    }
}
