#include "cli/cli.h"

static void print_parameters(const ll_parameter *const *parameters, int indent) {
    for (; *parameters; parameters++) {
        const ll_parameter *parameter = *parameters;
        char accepts[512];
        ll_parameter_describe(parameter, accepts, sizeof accepts);
        printf("%*s%s: %s", indent, "", parameter->name, accepts);
        if (parameter->flags & LL_REQUIRED) {
            fputs("; required", stdout);
        } else if (parameter->preset) {
            printf("; default %s", parameter->preset);
        }
        printf("\n%*s%s\n", indent + 4, "", parameter->help);
        print_parameters(parameter->members, indent + 4);
    }
}

static void print_component(const ll_context *context, const ll_component *component) {
    printf("%s: %s\n  %s\n  version %s, from %s\n", component->kind, component->type,
           component->summary, component->version, ll_context_file_of(context, component));
    for (const char *const *entry = component->receivers; entry && *entry; entry++) {
        printf("  implies %s\n", *entry);
    }
    puts(*component->parameters ? "\nparameters:" : "\nno parameters");
    print_parameters(component->parameters, 2);
}

static void print_kinds(const ll_context *context, const char *only_kind) {
    const char *kind = "";
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(context, i)); i++) {
        if (only_kind && strcmp(only_kind, component->kind) != 0) {
            continue;
        }
        if (strcmp(kind, component->kind) != 0) {
            kind = component->kind;
            printf("%s\n", kind);
        }
        printf("  %-19s %s\n", component->type, component->summary);
    }
}

static ll_status list(const invocation *call) {
    const char *kind = call->arguments->operands[0];
    const char *type = call->arguments->operands[1];
    const ll_component *found =
        kind ? ll_context_find(call->context, kind, type, call->error) : NULL;
    if (kind && !found) {
        return call->error->status;
    }
    if (found && type) {
        print_component(call->context, found);
    } else {
        print_kinds(call->context, found ? found->kind : NULL);
    }
    return LL_OK;
}

const command list_command = {.name = "list",
                              .operands = "[KIND [TYPE]]",
                              .summary = "List the components, or show one with its parameters",
                              .max_operands = 2,
                              .run = list};

static ll_status print_schema(const invocation *call) {
    return ll_text_write_schema(stdout, call->context, call->error);
}

const command schema_command = {.name = "schema",
                                .operands = "",
                                .summary = "Print a JSON Schema of pipeline files, for editors",
                                .run = print_schema};
