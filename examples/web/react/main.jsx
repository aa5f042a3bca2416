import "kinreact/element";
import React, { StrictMode, useState } from "react";
import { createRoot } from "react-dom/client";

// Outside the component: a new object at each render would start the run afresh.
const config = { preset: "test3", flux: "upwind" };

function Relaxation() {
  const [rhoInf, setRhoInf] = useState();
  return (
    <>
      <kinreact-simulation
        config={config}
        speed="4"
        autoplay
        ondone={({ detail }) => setRhoInf(detail.rhoInf)}
      />
      <output>{rhoInf && `ρ∞* = ${rhoInf}`}</output>
    </>
  );
}

createRoot(document.getElementById("root")).render(
  <StrictMode>
    <Relaxation />
  </StrictMode>,
);
