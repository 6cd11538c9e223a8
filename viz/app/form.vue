<template>
  <div>
    <div v-for="row in rows" :key="row.name" class="field" :class="row.kind">
      <span class="name">{{ row.label }}</span>
      <component
        v-for="(input, world) in row.inputs"
        :key="world"
        :is="row.options ? 'select' : 'input'"
        :aria-label="input.label"
        :placeholder="row.blank"
        :data-value="input.value"
        :data-refusals="refusals"
        @change="entered({ name: row.name, world, text: $event.target.value })"
      >
        <option v-for="(option, position) in row.options" :value="position">{{ option }}</option>
      </component>
      <small>{{ row.help }}</small>
    </div>
  </div>
</template>

<script>
module.exports = {
  mounted() {
    this.fill();
  },
  updated() {
    this.fill();
  },
  methods: {
    // Unlike :value, this leaves an input alone while another changes: someone may be typing in it.
    fill() {
      for (const input of this.$el.querySelectorAll("input, select")) {
        const wanted = JSON.stringify(input.dataset);
        if (input.filledWith !== wanted) input.value = input.dataset.value;
        input.filledWith = wanted;
      }
    },
  },
};
</script>
