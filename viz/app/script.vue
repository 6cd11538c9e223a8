<template>
  <v-card class="interage-script">
    <v-card-title>The Python that repeats this run</v-card-title>
    <v-card-text><pre ref="code">{{ code }}</pre></v-card-text>
    <v-card-actions>
      <v-spacer></v-spacer>
      <v-btn text @click="close()">Close</v-btn>
      <v-btn depressed color="#0072B2" dark @click="copy">{{ copied ? "Copied" : "Copy" }}</v-btn>
    </v-card-actions>
  </v-card>
</template>

<script>
module.exports = {
  data: () => ({ copied: false }),
  methods: {
    async copy() {
      // Over plain HTTP, a browser offers its clipboard only to a page from this computer.
      if (navigator.clipboard) {
        await navigator.clipboard.writeText(this.code);
        this.copied = true;
      } else {
        getSelection().selectAllChildren(this.$refs.code);
        this.copied = document.execCommand("copy");
      }
    },
  },
};
</script>

<style id="interage-script">
.interage-script pre { padding: 1em; overflow: auto; background: #f5f6f8; color: #222; border-radius: 6px; }
</style>
