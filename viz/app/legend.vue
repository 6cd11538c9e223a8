<template>
  <div class="interage-legend">
    <span v-for="state in states" :key="state.name" :data-state="state.name">
      <i :style="{ background: state.colour }"></i>{{ state.name }} <b>{{ state.count }}</b>
    </span>
  </div>
</template>

<style id="interage-legend">
.interage-legend { display: flex; flex-wrap: wrap; gap: 0 0.7em; margin: 0.15em 0; font-size: 0.93em; }
.interage-legend span { white-space: nowrap; }
.interage-legend i { display: inline-block; width: 0.8em; height: 0.8em; margin-right: 0.3em; border-radius: 50%; }
/* Room for a large count, so that the legend holds still. */
.interage-legend b { display: inline-block; min-width: 2.6em; }
</style>
