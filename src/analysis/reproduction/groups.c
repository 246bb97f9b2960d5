/* A group is a smallest set of variables that stay zero once they all are, like the exposed and the
 * infectious. Of several, R₀ belongs to an infection before a consumer, to a consumer before what
 * grows by itself, and to the top of a chain. Rivals for the same residents, like two strains, are
 * taken together, so that R₀ is the larger of theirs. */
#include "analysis/reproduction/groups.h"

#include "model/kinds/kind.h"

/* The sets in which a smallest one is sought. Beyond this, no group is chosen. */
enum { MOST_TRIALS = 200 };

typedef struct {
  RfFlows *flows;
  RfFace given; /* absent besides */
  GArray *tried, *found;
} Search;

static gboolean add_once(GArray *faces, RfFace face) {
  for (guint i = 0; i < faces->len; i++)
    if (g_array_index(faces, RfFace, i) == face)
      return FALSE;
  g_array_append_val(faces, face);
  return TRUE;
}

/* The largest part of the set that stays zero. */
static RfFace closed_part(const Search *self, RfFace set) {
  double state[RF_MAX_STATES];
  for (int i = 0; i < self->flows->model->n_states; i++)
    state[i] = !rf_face_lacks(set | self->given, i);
  return rf_face_at(self->flows->model, self->flows->typical, state) & set;
}

static void search(Search *self, RfFace set) {
  set = set ? closed_part(self, set) : 0;
  if (!set || self->tried->len > MOST_TRIALS || !add_once(self->tried, set))
    return;
  RfFace least = set;
  for (RfFace left = set; left; left &= left - 1) {
    RfFace without = least & ~(left & -left);
    RfFace smaller = without && without != least ? closed_part(self, without) : 0;
    least = smaller ? smaller : least;
  }
  add_once(self->found, least);
  /* Any other one lacks a member of this one. */
  for (RfFace left = least; left; left &= left - 1)
    search(self, set & ~(left & -left));
}

/* With some groups absent already, only further infections count: a resistant strain can stay
 * absent once the strain that it arises from does. FALSE if there are too many. */
static gboolean add_groups(RfGroups *self, RfFlows *flows, RfFace given) {
  g_autoptr(GArray) tried = g_array_new(FALSE, FALSE, sizeof(RfFace));
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(RfFace));
  RfFace known = 0, every = ~(RfFace)0 >> (RF_MAX_STATES - flows->model->n_states);
  for (guint i = 0; i < self->all->len; i++)
    known |= ((RfNextGeneration *)self->all->pdata[i])->members;
  /* Beside a term like S I/N, which is 0/0 without hosts, an inflow would go unnoticed. */
  for (int i = 0; i < flows->model->n_states; i++)
    known |= (RfFace)rf_flows_has_inflow(flows, i) << i;
  search(&(Search){flows, given, tried, found}, every & ~known);
  for (guint i = 0; i < found->len; i++) {
    g_autoptr(RfNextGeneration) group =
        rf_next_generation_new(flows, g_array_index(found, RfFace, i));
    if (group->reproduces && (!given || group->infects))
      g_ptr_array_add(self->all, g_steal_pointer(&group));
  }
  return tried->len <= MOST_TRIALS && !rf_graph_overflowed(flows->graph);
}

static int rank(const RfNextGeneration *group) {
  return group->infects ? 2 : group->consumes;
}

static RfFace members_of_rank(const RfGroups *self, int wanted) {
  RfFace members = 0;
  for (guint i = 0; i < self->all->len; i++)
    if (rank(self->all->pdata[i]) == wanted)
      members |= ((RfNextGeneration *)self->all->pdata[i])->members;
  return members;
}

/* Whether another of its rank feeds on it, and could not do without that rank. */
static gboolean is_lower_in_chain(const RfGroups *self, const RfFlows *flows,
                                  const RfNextGeneration *group) {
  RfFace peers = members_of_rank(self, rank(group));
  for (guint i = 0; i < self->all->len; i++) {
    const RfNextGeneration *other = self->all->pdata[i];
    if (other != group && rank(other) == rank(group) &&
        rf_next_generation_needs(other, flows, group->members, FALSE) &&
        rf_next_generation_needs(other, flows, peers, TRUE))
      return TRUE;
  }
  return FALSE;
}

static RfFace choose(const RfGroups *self, const RfFlows *flows) {
  int best = members_of_rank(self, 2) ? 2 : members_of_rank(self, 1) != 0;
  RfFace chosen = 0;
  for (guint i = 0; i < self->all->len && (best > 0 || self->all->len == 1); i++) {
    const RfNextGeneration *group = self->all->pdata[i];
    if (rank(group) == best && !is_lower_in_chain(self, flows, group))
      chosen |= group->members;
  }
  return chosen;
}

/* Whether it needs a species that, without it, only grows or declines exponentially. */
static gboolean needs_the_restless(const RfNextGeneration *group, RfFlows *flows) {
  for (int i = 0; i < flows->model->n_states; i++) {
    if (rf_face_lacks(group->members, i) || flows->model->growth[i] == RF_GROWTH_GENERAL)
      continue;
    RfNode growth = flows->rates[i];
    rf_flows_linearise(flows, &growth, 1, i, group->members);
    if (growth != RF_ZERO && !(rf_graph_info(flows->graph, growth).uses & RF_USES_STATE) &&
        rf_next_generation_needs(group, flows, (RfFace)1 << i, TRUE))
      return TRUE;
  }
  return FALSE;
}

static RfR0Obstacle find(RfGroups *self, const RfModel *model) {
  if (model->jumps)
    return RF_R0_JUMPS;
  if (model->forced)
    return RF_R0_FORCED;
  if (model->kind->iterates)
    return RF_R0_MAP;
  g_autoptr(RfFlows) flows = rf_flows_new(model);
  RfFace infections = 0, before = 0;
  do {
    if (!add_groups(self, flows, before = infections)) {
      g_ptr_array_set_size(self->all, 0);
      return RF_R0_SEVERAL_GROUPS;
    }
    infections = members_of_rank(self, 2);
  } while (infections != before);
  if (self->all->len == 0)
    return RF_R0_NO_GROUP;
  RfFace chosen = choose(self, flows);
  if (!chosen)
    return RF_R0_SEVERAL_GROUPS;
  for (guint i = 0; i < self->all->len; i++)
    if (((RfNextGeneration *)self->all->pdata[i])->members == chosen)
      self->chosen = self->all->pdata[i];
  if (!self->chosen)
    self->chosen = rf_next_generation_new(flows, chosen);
  if (!self->chosen->dies)
    return RF_R0_NO_LOSS;
  return needs_the_restless(self->chosen, flows) ? RF_R0_NO_RESIDENT : RF_R0_FOUND;
}

static void groups_free(RfGroups *self) {
  if (self->chosen && !g_ptr_array_find(self->all, self->chosen, NULL))
    rf_next_generation_free(self->chosen);
  g_ptr_array_unref(self->all);
  g_free(self);
}

const RfGroups *rf_groups_of(const RfModel *model) {
  RfModel *keeper = (RfModel *)model;
  RfGroups *self = g_atomic_pointer_get(&keeper->groups);
  if (self)
    return self;
  self = g_new0(RfGroups, 1);
  self->all = g_ptr_array_new_with_free_func((GDestroyNotify)rf_next_generation_free);
  self->obstacle = find(self, model);
  if (g_atomic_pointer_compare_and_exchange(&keeper->groups, NULL, self))
    keeper->free_groups = (GDestroyNotify)groups_free;
  else
    groups_free(self);
  return g_atomic_pointer_get(&keeper->groups);
}

gboolean rf_r0_applies(const RfModel *model) {
  return model->r0 || !rf_groups_of(model)->obstacle;
}

int rf_r0_parameter(const RfModel *model) {
  if (!rf_r0_applies(model))
    return -1;
  if (model->r0 || model->threshold_parameter >= 0)
    return model->threshold_parameter;
  return rf_groups_of(model)->chosen->parameter;
}
