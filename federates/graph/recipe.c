#include "recipe.h"

#include "config.h"
#include "generators/generators.h"
#include "view.h"

#include <tutti/kit/number.h>
#include <tutti/kit/text.h>

typedef struct path {
    char text[TUTTI_MAX_NOTICE_BYTES];
} path_t;

static const tutti_generator_t *const built_in[] = {
    [KIND_BARABASI_ALBERT] = &barabasi_albert_generator,
    [KIND_ERDOS_RENYI] = &erdos_renyi_generator,
    [KIND_WATTS_STROGATZ] = &watts_strogatz_generator,
    [KIND_TREE] = &tree_generator,
    [KIND_FULL] = &full_generator,
    [KIND_FILE] = &file_generator,
};

static path_t path_of(const char *group, const char *key)
{
    path_t path;
    (void)snprintf(path.text, sizeof path.text, "%s.%s", group, key);
    return path;
}

static size_t count_parameters(const tutti_generator_t *generator)
{
    size_t count = 0;
    while (generator->parameters && generator->parameters[count].name)
        count++;
    return count;
}

static const tutti_generator_parameter_t *find_parameter(const tutti_generator_t *generator,
                                                         const char *name)
{
    for (size_t i = 0; i < count_parameters(generator); i++)
        if (strcmp(generator->parameters[i].name, name) == 0)
            return &generator->parameters[i];
    return NULL;
}

// ---- A built-in generator's parameters are keys of `generator` itself.

static bool kind_takes(generator_kind_t kind, const tutti_parameter_t *key)
{
    switch (key->type) {
    case TUTTI_CHOICE:
        return true;
    case TUTTI_FILE:
        return kind == KIND_FILE || kind == KIND_LIBRARY;
    case TUTTI_INT:
    case TUTTI_REAL:
        return kind != KIND_LIBRARY && find_parameter(built_in[kind], key->name);
    default:
        return kind == KIND_LIBRARY;
    }
}

static bool check_keys(tutti_t *self, generator_kind_t kind)
{
    for (const tutti_parameter_t *key = config_generator_parameters; key->name; key++) {
        path_t path = path_of("generator", key->name);
        if (tutti_given(self, path.text) && !kind_takes(kind, key)) {
            tutti_reject(self, path.text, "the kind %s has no %s; remove it, or change the kind",
                         config_generator_kinds[kind], key->name);
            return false;
        }
    }
    return true;
}

static double read_key(const generator_config_t *config, const tutti_parameter_t *key)
{
    const void *member = (const char *)config + key->offset;
    return key->type == TUTTI_INT ? (double)*(const int64_t *)member : *(const double *)member;
}

static bool choose_built_in(tutti_t *self, const generator_config_t *config, recipe_t *recipe)
{
    recipe->name = config_generator_kinds[config->kind];
    recipe->generator = *built_in[config->kind];
    double *values = tutti_allocate(self, count_parameters(&recipe->generator) + 1, sizeof *values);
    recipe->parameters = values;
    for (const tutti_parameter_t *key = config_generator_parameters; key->name; key++) {
        const tutti_generator_parameter_t *row = find_parameter(&recipe->generator, key->name);
        if (!row)
            continue;
        if (!key->fallback && !tutti_given(self, path_of("generator", key->name).text)) {
            tutti_reject(self, "generator", "the kind %s needs %s; add it", recipe->name,
                         key->name);
            return false;
        }
        values[row - recipe->generator.parameters] = read_key(config, key);
    }
    return true;
}

// ---- A library's parameters are the keys of `generator.parameters`.

static bool load_library(tutti_t *self, const char *name, recipe_t *recipe)
{
    const tutti_generator_t *loaded = tutti_load_library(self, name, "tutti_generator");
    if (!loaded)
        return false;
    if (loaded->abi < 1 || loaded->abi > TUTTI_GENERATOR_VERSION) {
        tutti_reject(self, "generator.library",
                     "%s has version %u of the generator interface, and this Tutti knows 1 to %d; "
                     "build it again with this release's headers",
                     name, loaded->abi, TUTTI_GENERATOR_VERSION);
        return false;
    }
    recipe->name = name;
    // The members that an earlier version lacks stay 0.
    memcpy(&recipe->generator, loaded,
           loaded->size < sizeof *loaded ? loaded->size : sizeof *loaded);
    if (!recipe->generator.build)
        tutti_reject(self, "generator.library", "%s cannot build a graph; give it `build`", name);
    return recipe->generator.build != NULL;
}

static void reject_unknown(tutti_t *self, const recipe_t *recipe, const char *key)
{
    tutti_suggestion_t suggestion = {.wrong = key};
    for (size_t i = 0; i < count_parameters(&recipe->generator); i++)
        tutti_suggest(&suggestion, recipe->generator.parameters[i].name);
    path_t path = path_of("generator.parameters", key);
    if (suggestion.best)
        tutti_reject(self, path.text, "%s has no such parameter; did you mean \"%s\"?",
                     recipe->name, suggestion.best);
    else
        tutti_reject(self, path.text, "%s has no such parameter; remove it", recipe->name);
}

static bool check_range(tutti_t *self, const tutti_generator_parameter_t *row, double value)
{
    bool unbounded = row->minimum == 0 && row->maximum == 0;
    if (unbounded || (value >= row->minimum && value <= row->maximum))
        return true;
    bool low = value < row->minimum;
    tutti_reject(self, path_of("generator.parameters", row->name).text,
                 "%s is out of range; give at %s %s", tutti_show_real(value).text,
                 low ? "least" : "most", tutti_show_real(low ? row->minimum : row->maximum).text);
    return false;
}

static bool read_parameter(tutti_t *self, const tutti_list_t *given,
                           const tutti_generator_parameter_t *row, double *value)
{
    for (size_t i = 0; i < given->count; i++) {
        if (strcmp(given->keys[i], row->name) == 0) {
            *value = ((const double *)given->items)[i];
            return check_range(self, row, *value);
        }
    }
    *value = row->fallback;
    if (row->flags & TUTTI_OPTIONAL)
        return true;
    tutti_reject(self, "generator.parameters", "%s is missing; add it%s%s", row->name,
                 row->help ? ": " : "", row->help ? row->help : "");
    return false;
}

static bool read_parameters(tutti_t *self, const tutti_list_t *given, recipe_t *recipe)
{
    for (size_t i = 0; i < given->count; i++) {
        if (!find_parameter(&recipe->generator, given->keys[i])) {
            reject_unknown(self, recipe, given->keys[i]);
            return false;
        }
    }
    size_t count = count_parameters(&recipe->generator);
    double *values = tutti_allocate(self, count + 1, sizeof *values);
    recipe->parameters = values;
    for (size_t i = 0; i < count; i++)
        if (!read_parameter(self, given, &recipe->generator.parameters[i], &values[i]))
            return false;
    return true;
}

static bool choose_library(tutti_t *self, const generator_config_t *config, recipe_t *recipe)
{
    if (!config->library) {
        tutti_reject(self, "generator", "no library is named; add \"library\": NAME for NAME.so");
        return false;
    }
    return load_library(self, config->library, recipe) &&
           read_parameters(self, &config->parameters, recipe);
}

// ---- Any generator

static void prepare_generator(tutti_t *self, const config_t *config, recipe_t *recipe)
{
    recipe->first_nodes = (uint32_t)config->nodes;
    recipe->prepared = true;
    if (!recipe->generator.prepare)
        return;
    view_t view;
    tutti_graph_t *graph = view_open_empty(&view, self, recipe);
    if (config->link_churn.rule != RULE_GENERATOR)
        graph->churn = 0; // its own `update` is never called
    recipe->generator.prepare(graph);
    recipe->shared = view.face.shared;
    recipe->first_nodes = view.face.first_nodes;
}

static void check_nodes(tutti_t *self, const config_t *config, const recipe_t *recipe)
{
    uint32_t nodes = recipe->first_nodes;
    if (nodes == 0)
        tutti_reject(self, "nodes", "it is missing; say how many nodes the first graph has");
    else if (nodes > MAX_NODES)
        tutti_reject(self, "generator", "it has %u nodes; the limit is %d", nodes, MAX_NODES);
    else if (config->nodes > 0 && config->nodes != nodes)
        tutti_reject(self, "nodes", "the generator's graph has %u nodes; leave this out", nodes);
    else if (config->node_churn.max_nodes > 0 && config->node_churn.max_nodes < nodes)
        tutti_reject(self, "node_churn.max_nodes",
                     "the first graph has %u nodes; allow at least as many", nodes);
}

static void choose_rule(tutti_t *self, const link_churn_config_t *churn, recipe_t *recipe)
{
    if (churn->rule == RULE_REWIRE)
        recipe->generator.update = churn_by_rewiring;
    else if (churn->rule == RULE_PER_NODE)
        recipe->generator.update = churn_per_node;
    else if (churn->per_minute > 0 && !recipe->generator.update)
        tutti_warn(self,
                   "the generator %s has no link churn of its own, so no link will change; set "
                   "link_churn.rule to \"rewire\"",
                   recipe->name);
}

void recipe_prepare(tutti_t *self, recipe_t *recipe)
{
    const config_t *config = self->config;
    const generator_config_t *generator = &config->generator;
    if (!check_keys(self, generator->kind))
        return;
    bool chosen = generator->kind == KIND_LIBRARY ? choose_library(self, generator, recipe)
                                                  : choose_built_in(self, generator, recipe);
    if (!chosen)
        return;
    prepare_generator(self, config, recipe);
    check_nodes(self, config, recipe);
    choose_rule(self, &config->link_churn, recipe);
}

void recipe_release(tutti_t *self, const recipe_t *recipe)
{
    view_t view;
    if (recipe->prepared && recipe->generator.release)
        recipe->generator.release(view_open_empty(&view, self, recipe));
}
