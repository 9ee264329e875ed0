#include "worm/background.h"

#include "worm/forward.h"
#include "worm/streams.h"

enum { MAX_FLOWS = 10000000, MAX_PATH_BYTES = 64 };

// The data of TIMER_FLOW, whose key holds the flow's index. It is all of a flow's state.
typedef struct pace {
    uint64_t draws;          // its random stream's position
    tutti_time_t burst_left; // how long it stays on
    tutti_time_t gap_left;   // how much longer it must be on before its next packet
} pace_t;

typedef struct path {
    char text[MAX_PATH_BYTES];
} path_t;

static path_t path_of(size_t index, const char *name)
{
    path_t path;
    (void)snprintf(path.text, sizeof path.text, "background[%zu].%s", index, name);
    return path;
}

static bool check_timing(tutti_t *self, size_t index, const flow_config_t *config)
{
    if (config->kind != FLOW_ON_OFF && (tutti_given(self, path_of(index, "on").text) ||
                                        tutti_given(self, path_of(index, "off").text)))
        tutti_warn(self, "\"on\" and \"off\" have no effect unless %s is \"on_off\"",
                   path_of(index, "kind").text);
    if (config->until < config->from)
        tutti_reject(self, path_of(index, "until").text,
                     "the flow ends before it begins; give a time after \"from\"");
    return config->until >= config->from;
}

// Leaves `host` as NO_HOST if the scenario names none.
static bool read_end(tutti_t *self, size_t index, const char *name, int64_t given, uint32_t *host)
{
    const model_t *model = self->shared;
    path_t path = path_of(index, name);
    if (given >= model->network.host_count) {
        tutti_reject(self, path.text, "there is no such host; they are numbered from 0 to %u",
                     model->network.host_count - 1);
        return false;
    }
    *host = tutti_given(self, path.text) ? (uint32_t)given : NO_HOST;
    return true;
}

static uint32_t draw_host(tutti_t *self, tutti_random_t *random, uint32_t other_than)
{
    uint32_t hosts = ((const model_t *)self->shared)->network.host_count;
    if (other_than == NO_HOST || hosts == 1)
        return (uint32_t)tutti_below(self, random, hosts);
    return (uint32_t)(other_than + 1 + tutti_below(self, random, hosts - 1)) % hosts;
}

static bool plan_flows(tutti_t *self, model_t *model, size_t index, tutti_random_t *random)
{
    const flow_config_t *config = (const flow_config_t *)model->config->background.items + index;
    flow_t given = {config};
    if (!check_timing(self, index, config) ||
        !read_end(self, index, "source", config->source, &given.source) ||
        !read_end(self, index, "destination", config->destination, &given.destination))
        return false;
    if (model->flows.count + config->flows > MAX_FLOWS) {
        tutti_reject(self, "background", "more than %d flows; use fewer, at higher rates",
                     MAX_FLOWS);
        return false;
    }
    for (int64_t i = 0; i < config->flows; i++) {
        flow_t flow = given;
        if (flow.source == NO_HOST)
            flow.source = draw_host(self, random, flow.destination);
        if (flow.destination == NO_HOST)
            flow.destination = draw_host(self, random, flow.source);
        *TUTTI_APPEND(&model->flows) = flow;
    }
    return true;
}

bool background_plan(tutti_t *self, model_t *model)
{
    tutti_random_t random = {.id = STREAM_FLOW_ENDS};
    for (size_t i = 0; i < model->config->background.count; i++) {
        if (!plan_flows(self, model, i, &random))
            return false;
    }
    if (model->flows.count)
        tutti_add_chart(self, &(tutti_chart_t){"Background traffic",
                                               "background_delivered background_dropped"});
    return true;
}

static tutti_time_t draw_gap(tutti_t *self, const flow_config_t *config, tutti_random_t *random)
{
    double mean = background_gap_seconds(config);
    return tutti_from_seconds(config->kind == FLOW_POISSON ? tutti_exponential(self, random, mean)
                                                           : mean);
}

// Not 0, so that time passes whatever the scenario says.
static tutti_time_t draw_burst(tutti_t *self, const flow_config_t *config, tutti_random_t *random)
{
    tutti_time_t length = tutti_draw_delay(self, random, &config->on);
    return length > TUTTI_MICROSECOND ? length : TUTTI_MICROSECOND;
}

// Sleeps until the next packet, or to the start of the next burst. The flow is on from `from`.
static void sleep_flow(tutti_t *self, uint32_t index, tutti_time_t from, tutti_random_t *random,
                       pace_t pace)
{
    const flow_t *flow = &((const model_t *)self->shared)->flows.items[index];
    tutti_time_t on = pace.gap_left < pace.burst_left ? pace.gap_left : pace.burst_left;
    tutti_time_t off = 0;
    pace.gap_left -= on;
    pace.burst_left -= on;
    if (pace.burst_left == 0) {
        off = tutti_draw_delay(self, random, &flow->config->off);
        pace.burst_left = draw_burst(self, flow->config, random);
    }
    pace.draws = random->position;
    tutti_time_t left = flow->config->until - from;
    if (on < left && off < left - on)
        tutti_schedule(self, self->entity, from - self->now + on + off, TIMER_FLOW,
                       key_make(flow->source, index), &pace, sizeof pace);
}

// Each flow starts at a random point of its gap, so that flows do not march in step.
void background_start(tutti_t *self)
{
    const model_t *model = self->shared;
    for (uint32_t index = 0; index < model->flows.count; index++) {
        const flow_config_t *config = model->flows.items[index].config;
        if (!tutti_enter(self, model_router_of(model, model->flows.items[index].source)))
            continue;
        tutti_random_t random = {.id = STREAM_FIRST_FLOW + index};
        pace_t pace = {.gap_left = draw_gap(self, config, &random), .burst_left = TUTTI_NEVER};
        if (config->kind != FLOW_POISSON)
            pace.gap_left = (tutti_time_t)tutti_below(self, &random, pace.gap_left);
        if (config->kind == FLOW_ON_OFF)
            pace.burst_left = draw_burst(self, config, &random);
        sleep_flow(self, index, config->from, &random, pace);
    }
}

void background_send(tutti_t *self, const tutti_timer_t *timer)
{
    part_t *part = self->state;
    uint32_t index = (uint32_t)timer->key;
    const flow_t *flow = &part->model->flows.items[index];
    pace_t pace = *(const pace_t *)timer->data;
    tutti_random_t random = {STREAM_FIRST_FLOW + index, pace.draws};
    if (pace.gap_left == 0) {
        packet_t packet = {part_address(part, flow->destination), (uint16_t)flow->config->packet,
                           PACKET_BACKGROUND, .sent = self->now};
        part->count.background_packets++;
        forward_from_host(self, flow->source, &packet);
        pace.gap_left = draw_gap(self, flow->config, &random);
    }
    sleep_flow(self, index, self->now, &random, pace);
}

void background_receive(tutti_t *self, const packet_t *packet)
{
    counters_t *count = &((part_t *)self->state)->count;
    count->background_delivered++;
    count->background_nanoseconds += self->now - packet->sent;
    count->background_seconds += count->background_nanoseconds / TUTTI_SECOND;
    count->background_nanoseconds %= TUTTI_SECOND;
}
