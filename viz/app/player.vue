<template>
  <div class="player">
    <v-btn color="primary" :disabled="!running" @click="playing = !playing">
      <v-icon>{{ playing ? "mdi-pause" : "mdi-play" }}</v-icon>{{ playing ? "Pause" : "Play" }}
    </v-btn>
    <v-btn text :disabled="playing || !running" @click="step()">
      <v-icon>mdi-skip-next</v-icon>Step
    </v-btn>
    <v-btn text @click="stopAnd(reset)"><v-icon>mdi-replay</v-icon>Reset</v-btn>
    <v-btn text @click="stopAnd(reseed)"><v-icon>mdi-dice-5-outline</v-icon>New seeds</v-btn>
    <label>Speed <input v-model.number="speed" type="range" :max="periods.length - 1" /></label>
    <div class="day"><b>Day {{ day }}</b> {{ running ? "" : "The run has ended" }}</div>
  </div>
</template>

<script>
module.exports = {
  // Milliseconds a day, from the slowest speed to the fastest.
  data: () => ({ playing: false, speed: 3, periods: [2000, 1000, 500, 250, 125, 0] }),
  watch: {
    playing(playing) {
      clearTimeout(this.timer);
      if (playing) this.advance();
    },
    day() {
      this.askForNextDay();
    },
    starts() {
      this.askForNextDay();
    },
    running(running) {
      if (!running) this.playing = false;
    },
  },
  beforeDestroy() {
    clearTimeout(this.timer);
  },
  methods: {
    advance() {
      this.asked = performance.now();
      this.step();
    },
    // Only once the last day has come, so that none is skipped and Pause is prompt.
    askForNextDay() {
      clearTimeout(this.timer);
      const wait = this.periods[this.speed] - (performance.now() - this.asked);
      if (this.playing) this.timer = setTimeout(this.advance, wait);
    },
    stopAnd(restart) {
      this.playing = false;
      restart();
    },
  },
};
</script>
