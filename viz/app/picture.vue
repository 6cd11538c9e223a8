<template>
  <div class="interage-picture" :style="{ position: 'relative', width: '100%', height }">
    <img
      v-if="source"
      :src="source"
      :alt="description"
      style="position: absolute; width: 100%; height: 100%; object-fit: contain"
    />
  </div>
</template>

<script>
module.exports = {
  mounted() {
    // Python draws at the size of this box, so that text is sharp on any screen.
    this.observer = new ResizeObserver(() => {
      clearTimeout(this.settling);
      this.settling = setTimeout(this.measure, this.source ? 150 : 0);
    });
    this.observer.observe(this.$el);
  },
  beforeDestroy() {
    this.observer.disconnect();
    clearTimeout(this.settling);
  },
  methods: {
    measure() {
      const { clientWidth: width, clientHeight: height } = this.$el;
      const font = parseFloat(getComputedStyle(this.$el).fontSize);
      if (width && height) this.resized({ width, height, font, density: devicePixelRatio });
    },
  },
};
</script>
