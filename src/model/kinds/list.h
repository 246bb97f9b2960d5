/* The kinds of model. Each has a table in every layer that depends on the kind, in that layer's
 * folder kinds/. A table that is missing fails to link. */
#pragma once

/* The first is that of a model without a `derivative` statement. */
#define RF_KINDS(KIND, ...) KIND(flow, __VA_ARGS__) KIND(memory, __VA_ARGS__) KIND(map, __VA_ARGS__)

/* These have only their table in this layer, and share the others with one of the above. */
#define RF_VARIANTS(KIND, ...) KIND(noise, __VA_ARGS__)

#define RF_KIND_NUMBER(kind, ...) RF_KIND_##kind,
enum { RF_KINDS(RF_KIND_NUMBER, ) };

#define RF_KIND_DECLARE(kind, Type, name) extern const Type rf_##kind##_##name;
#define RF_KIND_ADDRESS(kind, name) &rf_##kind##_##name,

/* Defines `tables`: rf_flow_NAME and so on, by the number of their kind. */
#define RF_KIND_TABLES(Type, name)                                                                 \
  RF_KINDS(RF_KIND_DECLARE, Type, name)                                                            \
  static const Type *const tables[] = {RF_KINDS(RF_KIND_ADDRESS, name)}
