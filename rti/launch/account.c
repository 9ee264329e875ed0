#include "launch/account.h"

#include "launch/recovery.h"
#include "results/checkpoint.h"
#include "results/report/legend.h"
#include "results/report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *account_ending_text(ending_t ending)
{
    static const char *const TEXTS[] = {
        [ENDING_NONE] = "under way",
        [ENDING_REACHED] = "reached the end",
        [ENDING_RESIGNED] = "all federates resigned",
        [ENDING_NO_EVENTS] = "no events left",
        [ENDING_INTERRUPTED] = "interrupted",
        [ENDING_FAILED] = "failed",
    };
    return TEXTS[ending];
}

// The tallies come with the final records, which a failed run lacks.
static void write_count(json_writer_t *writer, const run_t *run, const char *key, uint64_t count)
{
    if (run->results->is_finished)
        json_write_unsigned(writer, key, count);
    else
        json_write_text(writer, key, NULL);
}

static void write_outcome(json_writer_t *writer, const run_t *run, const char *error)
{
    const history_t *history = &run->history;
    json_write_text(writer, "ended", account_ending_text(run->ending));
    json_write_bool(writer, "partial", !run_is_complete(run));
    if (error)
        json_write_text(writer, "error", error);
    json_write_time(writer, "time", history->time);
    json_write_time(writer, "end", run->scenario->end);
    json_write_unsigned(writer, "events", history->events);
    write_count(writer, run, "messages",
                results_tally(run->results, 0, run->federation->unit_count).messages);
    json_write_unsigned(writer, "windows", history->windows);
    json_write_real(writer, "setup_seconds", history->setup_seconds);
    json_write_real(writer, "wall_seconds", history->wall_seconds);
    json_write_unsigned(writer, "recoveries", history->recoveries);
    json_write_unsigned(writer, "resumptions", history->resumptions);
}

static void write_checkpoints(json_writer_t *writer, const run_t *run)
{
    json_open_object(writer, "checkpoints");
    json_write_unsigned(writer, "count", recovery_checkpoint_count(run));
    json_write_real(writer, "seconds", run->history.checkpoint_seconds);
    json_write_real(writer, "longest_seconds", run->history.longest_checkpoint_seconds);
    json_close_object(writer);
}

static void write_placement(json_writer_t *writer, driver_t *driver)
{
    json_open_object(writer, "placement");
    if (driver)
        driver->describe(driver, writer);
    json_close_object(writer);
}

static void write_versions(json_writer_t *writer)
{
    json_open_object(writer, "versions");
    json_write_text(writer, "tutti", TUTTI_VERSION);
    json_write_int(writer, "plugin_abi", TUTTI_ABI_VERSION);
    json_write_int(writer, "checkpoint", CHECKPOINT_VERSION);
    json_write_text(writer, "compiler", __VERSION__);
    json_close_object(writer);
}

static void write_digests(json_writer_t *writer, const run_t *run)
{
    digest_t digest = scenario_digest(run->scenario);
    json_open_object(writer, "digests");
    json_write_text(writer, "scenario", digest.hex);
    json_open_object(writer, "plugins");
    tutti_names_t written = {0};
    for (uint32_t i = 0; i < run->federation->member_count; i++) {
        const member_t *member = &run->federation->members[i];
        const char *plugin = member->spec->plugin;
        size_t known = written.list.count;
        if (plugin && tutti_names_add(&written, plugin, strlen(plugin)) == known)
            json_write_text(writer, plugin, member->digest.hex);
    }
    tutti_names_free(&written);
    json_close_object(writer);
    json_close_object(writer);
}

static void write_tally(json_writer_t *writer, const run_t *run, tally_t tally)
{
    write_count(writer, run, "events", tally.events);
    write_count(writer, run, "messages", tally.messages);
    write_count(writer, run, "remote_events", tally.remote);
    json_write_real(writer, "busy_seconds", run->results->is_finished ? tally.busy_seconds : NAN);
}

static void write_parts(json_writer_t *writer, const run_t *run, const member_t *member)
{
    json_open_array(writer, "by_part");
    for (uint32_t part = 0; part < member->part_count; part++) {
        json_open_object(writer, NULL);
        write_tally(writer, run, results_tally(run->results, member->first_unit + part, 1));
        json_close_object(writer);
    }
    json_close_array(writer);
}

static void write_warnings(json_writer_t *writer, const member_results_t *of)
{
    json_write_unsigned(writer, "warning_count", of->warning_count);
    json_open_array(writer, "warnings");
    for (size_t i = 0; i < of->warnings.count; i++) {
        json_open_object(writer, NULL);
        json_write_time(writer, "time", of->warnings.items[i].time);
        json_write_text(writer, "text", of->warnings.items[i].text);
        json_close_object(writer);
    }
    json_close_array(writer);
}

static void write_federate(json_writer_t *writer, const run_t *run, uint32_t index)
{
    const member_t *member = &run->federation->members[index];
    tally_t tally = results_tally(run->results, member->first_unit, member->part_count);
    json_open_object(writer, member->spec->name);
    json_write_text(writer, "plugin", member->spec->plugin);
    json_write_text(writer, "plugin_version", member->plugin->version);
    json_write_unsigned(writer, "parts", member->part_count);
    write_tally(writer, run, tally);
    json_write_bool(writer, "resigned", tally.resigned);
    if (member->part_count > 1)
        write_parts(writer, run, member);
    write_warnings(writer, &run->results->members[index]);
    json_close_object(writer);
}

static void write_endpoint(json_writer_t *writer, const char *key, const scenario_t *scenario,
                           endpoint_t endpoint)
{
    char *text = tutti_format("%s.%s", scenario->federates[endpoint.federate].name, endpoint.port);
    json_write_text(writer, key, text);
    free(text);
}

static void write_connections(json_writer_t *writer, const run_t *run)
{
    const scenario_t *scenario = run->scenario;
    json_open_array(writer, "connections");
    for (size_t i = 0; i < scenario->connection_count; i++) {
        json_open_object(writer, NULL);
        write_endpoint(writer, "from", scenario, scenario->connections[i].from);
        write_endpoint(writer, "to", scenario, scenario->connections[i].to);
        write_count(writer, run, "messages", run->results->messages[i]);
        json_close_object(writer);
    }
    json_close_array(writer);
}

static void write_files(json_writer_t *writer, const folder_t *folder)
{
    json_open_array(writer, "files");
    for (size_t i = 0; folder && i < folder->drafts.list.count; i++)
        json_write_text(writer, NULL, folder->drafts.list.items[i]);
    json_close_array(writer);
}

static void write_scenario(json_writer_t *writer, const scenario_t *scenario)
{
    tutti_buffer_t resolved = {0};
    scenario_resolved(scenario, &resolved);
    json_write_text(writer, "scenario_file", scenario->file);
    json_write_raw(writer, "scenario", tutti_buffer_text(&resolved));
    tutti_buffer_free(&resolved);
}

// It is made once. After a failure no plugin may be asked for its curves.
static const char *legend_of(run_t *run, bool has_failed)
{
    if (run->legend.size == 0)
        legend_write(run->federation, !has_failed, &run->legend);
    return tutti_buffer_text(&run->legend);
}

void account_write(run_t *run, const char *error, tutti_buffer_t *text)
{
    json_writer_t writer = {.text = text, .indent = 2};
    json_open_object(&writer, NULL);
    json_write_int(&writer, "version", RESULTS_FORMAT_VERSION);
    write_outcome(&writer, run, error);
    write_checkpoints(&writer, run);
    write_placement(&writer, run->driver);
    write_versions(&writer);
    write_digests(&writer, run);
    json_open_object(&writer, "federates");
    for (uint32_t i = 0; i < run->federation->member_count; i++)
        write_federate(&writer, run, i);
    json_close_object(&writer);
    write_connections(&writer, run);
    write_files(&writer, run->folder);
    write_scenario(&writer, run->scenario);
    json_write_raw(&writer, "legend", legend_of(run, error != NULL));
    json_close_object(&writer);
    tutti_buffer_add_text(text, "\n");
}

bool account_report_data(run_t *run, const char *error, tutti_buffer_t *data, problem_t *problem)
{
    tutti_buffer_t account = {0};
    account_write(run, error, &account);
    bool made = report_data_of_results(run->results, tutti_buffer_text(&account),
                                       legend_of(run, error != NULL), data, problem);
    tutti_buffer_free(&account);
    return made;
}
